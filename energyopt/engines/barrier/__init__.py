"""The `barrier` engine, for large models whose steps are tied together, with or without integers.

lp/               the interior-point solver that everything here rests on
search            branch and bound over the design
switches, hull    a tighter relaxation: each step as the convex hull of its on and off states
periods           a bound period by period, for integers such as a month's tier
heuristics        from a relaxed solution to a real one
rolling_horizon   choosing the steps' integers by small MILPs, a day at a time
"""
