import { snellgrid } from '#generated/messages.js';

/** The messages of proto/snellgrid/v1. */
export import proto = snellgrid.v1;

/** A message whose nested messages are all present, as they are in what this engine sends itself. */
export type Complete<Message> = Message extends Uint8Array | number | string | boolean
  ? Message
  : Message extends readonly (infer Item)[]
    ? readonly Complete<Item>[]
    : { readonly [Key in Exclude<keyof Message, '$unknowns'>]-?: Complete<NonNullable<Message[Key]>> };
