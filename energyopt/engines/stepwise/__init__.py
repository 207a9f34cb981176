"""The `stepwise` engine, for problems whose steps are independent once the design is fixed.

template, patterns   recognise the steps, and list the integer choices of one
simplex, pool, sweep solve all steps for a design, in compiled code, sharing bases
pricing, mixing      keep bounds that span the steps, by multipliers
cuts, search         prove the gap, by branch and bound over boxes of designs
"""
