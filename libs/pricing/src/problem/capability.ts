/** One capability with its value, in the `offers` of a model, a contract, or either on a grid. */
export type Offer = readonly [capability: object, value: unknown];

/** Something that only some models or contracts can do. An estimator asks the problem for it, and receives a `Value`. */
export class Capability<Value> {
  /** `description` completes a refusal: "smc needs …". */
  constructor(readonly description: string) {}

  /** Offering `undefined` offers nothing. */
  offer(value: Value | undefined): Offer {
    return [this, value];
  }

  among(offers: readonly Offer[]): Value | undefined {
    return offers.find(([capability]) => capability === this)?.[1] as Value | undefined;
  }

  /** For a capability that the caller has made sure of, and must not go without in silence. */
  requiredAmong(offers: readonly Offer[]): Value {
    const value = this.among(offers);
    if (value === undefined) throw new TypeError(`The problem lacks ${this.description}.`);
    return value;
  }
}
