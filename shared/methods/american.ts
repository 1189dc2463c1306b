import type { MethodDefinition, Pricing, PricingContext } from './method.js';

/** Prices an American contract on its grid of dates. */
export function priceAmerican(
  context: PricingContext,
  price: (context: PricingContext) => ReturnType<MethodDefinition['price']>,
): Promise<Pricing> {
  return price(context);
}
