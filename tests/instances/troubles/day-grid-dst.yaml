time: {horizon: 14, unit: day, step: 1, start: "2027-10-25", zone: Europe/Berlin}
materials: [{name: Gel, price: 1}]
units: [{name: Pan, downtime: [{from: "2027-10-30", to: "2027-11-01"}, {from: "2027-11-06", to: "2027-11-08"}]}]
tasks:
  - {name: Make, outputs: [{material: Gel, fraction: 1}], runs_on: [{unit: Pan, duration: 1, max_batch: 100}]}
objective: production
