// Prices by methods that share no code with the product.

/** The standard normal distribution function, by its power series. */
export function normalCdf(x) {
  if (Math.abs(x) > 8) return x > 0 ? 1 : 0;
  let [term, total] = [x, x];
  for (let n = 1; Math.abs(term) > 1e-17 * Math.abs(total); n++) total += term *= (x * x) / (2 * n + 1);
  return 0.5 + total * normalDensity(x);
}

export function normalDensity(x) {
  return Math.exp(-0.5 * x * x) / Math.sqrt(2 * Math.PI);
}

/** Black's formula for a call (`sign` 1) or a put (−1), undiscounted. */
export function black(sign, forward, strike, deviation) {
  const d = Math.log(forward / strike) / deviation + deviation / 2;
  return sign * (forward * normalCdf(sign * d) - strike * normalCdf(sign * (d - deviation)));
}

export function blackScholes(sign, { spot, strike, volatility, rate, dividend = 0, maturity }) {
  const forward = spot * Math.exp((rate - dividend) * maturity);
  return Math.exp(-rate * maturity) * black(sign, forward, strike, volatility * Math.sqrt(maturity));
}

/** Merton's (1976) series. */
export function merton(sign, { spot, strike, volatility, rate, maturity, jumpIntensity, jumpMean, jumpVolatility }) {
  const growth = jumpMean + jumpVolatility ** 2 / 2;
  const expected = jumpIntensity * maturity;
  let [weight, total] = [Math.exp(-expected), 0];
  for (let n = 0; n < 100; weight *= expected / ++n) {
    const forward = spot * Math.exp(rate * maturity - expected * Math.expm1(growth) + n * growth);
    total += weight * black(sign, forward, strike, Math.sqrt(volatility ** 2 * maturity + n * jumpVolatility ** 2));
  }
  return Math.exp(-rate * maturity) * total;
}

/** A Heston call by Lewis's (2001) integral, with the characteristic function's Riccati equations stepped by RK4. */
export function hestonCall({ spot, strike, rate, maturity, ...model }) {
  const { variance, longVariance, meanReversion: kappa, volOfVariance: xi, spotVarianceCorrelation: rho } = model;
  const moneyness = Math.log(spot / strike) + rate * maturity;
  const [du, steps] = [0.1, Math.ceil(200 * Math.max(1, maturity))];
  const h = maturity / steps;
  let integral = 0;
  for (let u = du / 2, size = 1; size > 1e-9 && u < 400; u += du) {
    const [br, bi] = [(rho * xi) / 2 - kappa, rho * xi * u];
    const slope = ([r, i]) => [
      (xi ** 2 * (r * r - i * i) - u * u - 0.25) / 2 + br * r - bi * i,
      xi ** 2 * r * i + br * i + bi * r,
    ];
    const along = (from, by, length) => from.map((x, n) => x + length * by[n]);
    let [d, area] = [
      [0, 0],
      [0, 0],
    ];
    for (let step = 0; step < steps; step++) {
      const k1 = slope(d);
      const k2 = slope(along(d, k1, h / 2));
      const k3 = slope(along(d, k2, h / 2));
      const k4 = slope(along(d, k3, h));
      area = area.map((x, n) => x + h * d[n] + (h * h * (k1[n] + k2[n] + k3[n])) / 6);
      d = d.map((x, n) => x + (h * (k1[n] + 2 * k2[n] + 2 * k3[n] + k4[n])) / 6);
    }
    const [real, imaginary] = area.map((x, n) => kappa * longVariance * x + variance * d[n]);
    size = Math.exp(real) / (u * u + 0.25);
    integral += size * Math.cos(imaginary + u * moneyness) * du;
  }
  return spot - (Math.sqrt(spot * strike) * Math.exp((-rate * maturity) / 2) * integral) / Math.PI;
}

/**
 * A one-asset option on a binomial tree of `steps` steps, averaged with a slightly finer one. `visit(price,
 * time, held)` gives the value at each of `dates` equal periods' ends and today, from the value of holding on.
 */
export function tree({ spot, volatility, rate, dividend = 0, maturity, dates, steps = 2000 }, visit) {
  const value = (perDate) => {
    const total = perDate * dates;
    const dt = maturity / total;
    const up = Math.exp(volatility * Math.sqrt(dt));
    const chance = (Math.exp((rate - dividend) * dt) - 1 / up) / (up - 1 / up);
    const discount = Math.exp(-rate * dt);
    const values = new Float64Array(total + 2);
    for (let step = total; step >= 0; step--) {
      for (let node = 0, price = spot / up ** step; node <= step; node++, price *= up * up) {
        const held = discount * (chance * values[node + 1] + (1 - chance) * values[node]);
        values[node] = step % perDate === 0 ? visit(price, step * dt, held) : held;
      }
    }
    return values[0];
  };
  const perDate = Math.ceil(steps / dates);
  return (value(perDate) + value(perDate + 1)) / 2;
}

export function bermudan(sign, terms) {
  return tree(terms, (price, _, held) => Math.max(sign * (price - terms.strike), held));
}

/**
 * A European put on the best of assets that share one factor, with or without Merton's jumps: over that factor, the area
 * under the chance that all end lower. `spot` is one number, or a list like `volatility`.
 */
export function putOnBest({ spot, volatility, rate, correlation, ...jumps }, { strike, maturity }) {
  const { jumpIntensity = 0, jumpMean = 0, jumpVolatility = 0 } = jumps;
  const expected = jumpIntensity * maturity;
  const chances = [Math.exp(-expected)];
  while (chances.at(-1) * expected > 1e-9) chances.push((chances.at(-1) * expected) / chances.length);
  const growth = rate * maturity - expected * Math.expm1(jumpMean + jumpVolatility ** 2 / 2);
  function chanceLower(level, factor, asset) {
    const deviation = volatility[asset] * Math.sqrt(maturity);
    const mean = growth - deviation ** 2 / 2 + Math.sqrt(correlation) * deviation * factor;
    const room = Math.log(level / (spot[asset] ?? spot)) - mean;
    const given = (count) =>
      normalCdf(
        (room - count * jumpMean) / Math.sqrt((1 - correlation) * deviation ** 2 + count * jumpVolatility ** 2),
      );
    return chances.reduce((total, chance, count) => total + chance * given(count), 0);
  }
  const [factors, levels] = [0.25, strike / 160];
  let total = 0;
  for (let factor = -7; factor < 4; factor += factors) {
    for (let level = strike / 4 + levels / 2; level < strike; level += levels) {
      const allLower = volatility.reduce((chance, _, asset) => chance * chanceLower(level, factor, asset), 1);
      total += allLower * Math.exp(-(factor ** 2) / 2);
    }
  }
  return (Math.exp(-rate * maturity) * total * factors * levels) / Math.sqrt(2 * Math.PI);
}

/** E[(price ÷ forward)^power] under Heston, in closed form, or Infinity once it has exploded. */
export function hestonMoment(model, power, maturity) {
  const { variance, longVariance, meanReversion, volOfVariance: xi, spotVarianceCorrelation: rho } = model;
  const pull = meanReversion - rho * xi * power;
  const discriminant = pull ** 2 - xi ** 2 * power * (power - 1);
  const root = Math.sqrt(Math.abs(discriminant));
  const angle = (root * maturity) / 2;
  const [even, odd] = discriminant > 0 ? [Math.cosh(angle), Math.sinh(angle)] : [Math.cos(angle), Math.sin(angle)];
  const divisor = even + (pull * odd) / root;
  if (divisor <= 0 || (discriminant < 0 && angle >= Math.PI)) return Infinity;
  const constant = ((meanReversion * longVariance) / xi ** 2) * (pull * maturity - 2 * Math.log(divisor));
  return Math.exp(constant + (variance * power * (power - 1) * odd) / root / divisor);
}
