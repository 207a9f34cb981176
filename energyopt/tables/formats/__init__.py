"""Published file formats that need a reader of their own."""
