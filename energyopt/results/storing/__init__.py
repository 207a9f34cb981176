"""The file formats of a bundle, and replacing its folder safely."""
