# Uncertain markets for `eopt sensitivity`, on a bundle of fazlollahi.yaml. All ranges are assumed.
draws: 100
vary:
  imports.natural_gas.price: {triangular: [0.025, 0.031, 0.045]}
  exports.contract.price: {uniform: [0.07, 0.09]}
  economics.co2_price: {uniform: [0, 0.03]}
scale:
  imports.biogas_supply.price: {normal: [1, 0.15], min: 0.5}
