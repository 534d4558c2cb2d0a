time: {horizon: P7D, start: "2027-10-25T06:00", zone: Europe/Berlin}
materials: [{name: Gel}]
units: [{name: Pan}]
tasks:
  - {name: Make, outputs: [{material: Gel, fraction: 1}], runs_on: [{unit: Pan, duration: 8, max_batch: 100, fixed_cost: 1}]}
orders: [{name: A, material: Gel, amount: 400, due: "2027-11-01T06:00", late_cost: 5}]
objective: cost
