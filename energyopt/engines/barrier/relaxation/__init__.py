"""The LP that bounds a node: the model with continuous integers, tightened for the node's box of designs."""
