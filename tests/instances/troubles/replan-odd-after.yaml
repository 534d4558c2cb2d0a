time: {horizon: 168, start: "2027-03-01T00:00", zone: Europe/Berlin}
materials: [{name: Gel}]
units: [{name: Pan, downtime: [{from: "2027-03-01T10:07", to: "2027-03-01T14:00"}]}]
tasks:
  - {name: Make, outputs: [{material: Gel, fraction: 1}], runs_on: [{unit: Pan, duration: PT45M, min_batch: 100, max_batch: 100}]}
orders: [{name: A, material: Gel, amount: 100, due: "2027-03-01T00:45"}]
objective: batches
