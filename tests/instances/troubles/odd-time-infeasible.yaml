time: {horizon: 168, start: "2027-03-01T00:00", zone: Europe/Berlin}
materials: [{name: Gel}]
units: [{name: Pan, downtime: [{from: "2027-03-05T00:00", to: "2027-03-05T23:59:59"}]}]
tasks:
  - {name: Make, outputs: [{material: Gel, fraction: 1}], runs_on: [{unit: Pan, duration: PT45M, min_batch: 100, max_batch: 100}]}
orders: [{name: A, material: Gel, amount: 1000, due: "2027-03-01T08:00"}]
objective: batches
