"""What the engines share: HiGHS, the split into design and dispatch, and the master problem."""
