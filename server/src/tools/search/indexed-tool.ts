import type { SceneTool } from "../toolset/toolset";

/** A tool with what ranking needs to know of it. */
export interface IndexedTool {
  tool: SceneTool;
  position: number;
  /** The terms of its name, without the provider. */
  name: string[];
  /** The terms of its title and first sentence. */
  summary: string[];
  /** What it does and to what, without where: "list alerts" of "List alerts for a project". */
  action: string[];
  reads: boolean;
  lists: boolean;
  removes: boolean;
  isDeprecated: boolean;
}

/** For each term, the tools that have it and its weight in each, up to 1. */
export type Postings = Map<string, Map<IndexedTool, number>>;
