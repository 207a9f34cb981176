"""The `barrier` engine, for large models whose steps are tied together, with or without integers.

lp/           the interior-point solver that everything here rests on
relaxation/   the LP that bounds a node: tight big-Ms, cuts, chords of concave costs, and bounds block by block
heuristics/   from a relaxed solution to a real one: rounding the design, and scheduling by dynamic programming
search        branch and cut over the design
branching     where to split a node
stakes        how much money depends on each design column
structure     what is read off the matrix once: rows within a step, stores, and what each binary rules out
pipeline      several cores, with the results of one
"""
