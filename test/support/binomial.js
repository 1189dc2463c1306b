/**
 * A one-asset Black-Scholes option on a binomial tree whose nodes follow the forward. It may be exercised on `dates`
 * even periods from `firstExercise` on, or at every level without them. Also gives the critical price at each level.
 */
export function binomial({ spot, volatility, rate, dividend = 0 }, contract, levels = 3000) {
  const { type, strike, maturity, dates = levels, firstExercise = 0 } = contract;
  const sign = type === 'call' ? 1 : -1;
  const dt = maturity / levels;
  const move = volatility * Math.sqrt(dt);
  const drift = (rate - dividend) * dt - Math.log(Math.cosh(move));
  const [half, ratio] = [Math.exp(-rate * dt) / 2, Math.exp(2 * move)];
  const values = new Float64Array(levels + 2);
  const critical = [];
  for (let level = levels; level >= 0; level--) {
    const allowed = (level * dates) % levels === 0 && level * dt >= firstExercise - 1e-12;
    let price = spot * Math.exp(level * (drift - move));
    for (let node = 0; node <= level; node++, price *= ratio) {
      values[node] = half * (values[node] + values[node + 1]);
      if (!allowed || sign * (price - strike) <= values[node]) continue;
      values[node] = sign * (price - strike);
      if (sign < 0 || critical[level] === undefined) critical[level] = price;
    }
  }
  return { price: values[0], critical };
}
