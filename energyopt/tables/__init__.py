"""Tables as people save them, read into even rows of numbers. What is ambiguous is refused."""
