"""The whole model in another solver than HiGHS, through linopy. Start at engine.py."""
