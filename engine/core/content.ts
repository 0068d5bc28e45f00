// A result that is not data, but what an MCP client shows: text, images, audio and resources.

type Bytes = Uint8Array | string;

/** The blocks of the MCP specification. Bytes that are given as text are in base64. */
export type ContentBlock<Data = Bytes> =
  | { readonly type: "text"; readonly text: string }
  | { readonly type: "image" | "audio"; readonly data: Data; readonly mimeType: string }
  | { readonly type: "resource_link"; readonly uri: string; readonly name: string; readonly mimeType?: string }
  | { readonly type: "resource"; readonly resource: ResourceContents<Data> };

export type ResourceContents<Data = string> = { readonly uri: string; readonly mimeType?: string } & (
  | { readonly text: string }
  | { readonly blob: Data }
);

export const base64 = (data: Bytes): string => (typeof data === "string" ? data : Buffer.from(data).toString("base64"));

function encode(block: ContentBlock | string): ContentBlock<string> {
  if (typeof block === "string") return { type: "text", text: block };
  if ("data" in block) return { ...block, data: base64(block.data) };
  if (block.type !== "resource") return block;
  const { resource } = block;
  return { ...block, resource: "blob" in resource ? { ...resource, blob: base64(resource.blob) } : resource };
}

/** On the other faces it is the object `{ content }`. */
export class McpContent {
  readonly content: readonly ContentBlock<string>[];

  constructor(blocks: readonly (ContentBlock | string)[]) {
    this.content = blocks.map(encode);
  }
}

export const mcpContent = (...blocks: readonly (ContentBlock | string)[]): McpContent => new McpContent(blocks);
