time: {horizon: 8}
materials: [{name: Gel}]
units: [{name: Pan}]
tasks:
  - {name: Make, outputs: [{material: Gel, fraction: 1}], runs_on: [{unit: Pan, duration: 0.666667, min_batch: 100, max_batch: 100}]}
orders: [{name: A, material: Gel, amount: 1200}]
objective: batches
