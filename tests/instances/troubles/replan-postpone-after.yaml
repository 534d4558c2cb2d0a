time: {horizon: 12}
materials: [{name: Gel}]
units: [{name: Pan}]
tasks:
  - {name: Make, outputs: [{material: Gel, fraction: 1}], runs_on: [{unit: Pan, duration: 2, max_batch: 100, fixed_cost: 10}]}
orders: [{name: A, material: Gel, amount: 200, due: 10, late_cost: 1}]
objective: cost
