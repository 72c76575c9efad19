// Compares a type of a release with the present one.

/** The path of every field, at any depth. Assignability alone would let an optional one go. */
type Fields<Type> = Type extends readonly (infer Item)[]
  ? Fields<Item>
  : Type extends object
    ? string extends keyof Type
      ? never
      : { [Name in keyof Type & string]-?: `${Tag<Type>}${Name}${'' | `.${Fields<Type[Name]>}`}` }[keyof Type & string]
    : never;
type Tag<Type> = Type extends { type: infer Name extends string } ? (string extends Name ? '' : `${Name}: `) : '';

/** `never`, or what a program could no longer write. For the types that later releases add to. */
export type Narrowed<Then, Now> =
  ([Then] extends [Now] ? never : { cannotWrite: Exclude<Then, Now> }) | Exclude<Fields<Then>, Fields<Now>>;

/** `never`, or what a program could no longer write or read. */
export type Broken<Then, Now> =
  Narrowed<Then, Now> | ([Now] extends [Then] ? never : { cannotRead: Exclude<Now, Then> });

export type None<Breaks extends never> = Breaks;
