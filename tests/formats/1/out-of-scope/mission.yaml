aircraft: {kind: fixed_wing, mass: 16, span: 3.3, cruise_speed: 21, max_speed: 32,
  ballistic: {frontal_area: 0.1, drag_coefficient: 0.9, contact_area: 0.02}}
route:
  waypoints:
  - [56.2, 9.0, 100]
  - [56.22694311, 9.0, 100]
population:
  density: 4
  zones:
  - {lat: 56.21347072, lon: 9.0145048, radius: 200, name: festival, people: 50000}
events:
  ballistic: {rate: 0.001}
sora: {arc: b}
limits: {sail: III}
resolution: {spacing: 500}
