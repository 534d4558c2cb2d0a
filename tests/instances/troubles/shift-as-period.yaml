time: {horizon: "2027-03-02T06:00", start: "2027-03-01T06:00", zone: Europe/Berlin}
materials: [{name: White, price: 1}]
units: [{name: Mixer}]
resources: [{name: Crew, periods: [{from: "2027-03-01T06:00", to: "2027-03-01T22:00", capacity: 2}]}]
tasks:
  - name: Mix
    outputs: [{material: White, fraction: 1}]
    uses: [{resource: Crew, amount: 1}]
    runs_on: [{unit: Mixer, duration: 8, max_batch: 1000}]
