# One scenario for each row of a table, where a sweep of lists would combine every value with every other.
name: put-under-stress
model:
  type: black-scholes
contract:
  type: put
  strike: 100
  exercise: bermudan
  dates: 12
sweep: data/scenarios.csv
