time: {horizon: 48}
materials: [{name: Gel}]
units: [{name: Pan}]
tasks:
  - {name: Make, outputs: [{material: Gel, fraction: 1}], runs_on: [{unit: Pan, duration: 8, max_batch: 100, fixed_cost: 10}]}
orders: [{name: Rush, material: Gel, amount: 100, due: 8, late_cost: 1}]
objective: cost
