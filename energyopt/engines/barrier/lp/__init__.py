"""An interior-point solver for LPs over many steps. Its work grows in proportion to the steps.

presolve, standard_form    shrink and scale an LP into A x = b, 0 <= x <= upper
ordering, cholesky         factorise the normal equations, with long rows and columns as a dense border
newton, solver             Mehrotra's predictor-corrector method, and when to stop or start again
propagation, certificate   implied bounds, and what the duals prove with them
second_opinion             PIQP, where the method stalls
"""
