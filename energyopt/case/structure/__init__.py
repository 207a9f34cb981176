"""What follows from a case's keys, and is the same for the model and for its verification."""
