/** The demo's provider: two levels of assets, typed references, and a tool that needs approval. */
import {
  accountHealthy,
  apiKeyProvider,
  assetRef,
  type Browse,
  defineAssetType,
  type Tools,
  type UnifiedProvider,
  z,
} from "patchbay";

const Folders = z.array(z.object({ name: z.string(), count: z.number() }));
const Note = z.object({ id: z.string(), folder: z.string(), title: z.string(), text: z.string() });

const folder = defineAssetType({
  id: "folder",
  name: "Folder",
  namePlural: "Folders",
  icon: "folder",
  parent: "account",
});

const note = defineAssetType({
  id: "note",
  name: "Note",
  namePlural: "Notes",
  icon: "note.text",
  parent: "folder",
  hasSearch: true,
  display: { card: { subtitle: "{{parent_id}}", body: "{{text}}" } },
  enrich: {
    fetch: ({ external_id: id }, _client, _token, { http }) =>
      http.get("/notes/{id}", { params: { id } }),
  },
  health: {
    rules: [{ when: ({ isOutdated }) => isOutdated, status: "yellow", reason: "Outdated" }],
    default: { status: "green", reason: "Current" },
  },
  preview: { extract: ({ text }) => ({ text }) },
  actions: [{ id: "read", label: "Read", icon: "doc.text", tool: "notebook_get_note" }],
  crud: { delete: { confirm: "Delete this note from Notebook?", tool: "notebook_delete_note" } },
});

const browse: Browse = async ({ type, parentId, search }, { http }) => {
  if (type === "folder") {
    const folders = await http.get("/folders", { schema: Folders });

    return { items: folders.map(({ name, count }) => ({ id: name, name, metadata: { count } })) };
  }

  const notes = await http.get("/notes", {
    query: { folder: parentId, q: search },
    schema: z.array(Note),
  });

  return {
    items: notes.map(({ id, title, text, folder }) => ({
      id,
      name: title,
      description: text,
      parentId: folder,
    })),
  };
};

const tools: Tools = (tool) => [
  tool({
    name: "notebook_list_notes",
    description: "Every note, or those of one folder.",
    readOnly: true,
    input: z.object({ folder: assetRef("notebook_folder").optional() }),
    run: (query, { http }) => http.get("/notes", { query }),
  }),
  tool({
    name: "notebook_search_notes",
    description: "Find notes whose title or text holds some words.",
    readOnly: true,
    input: z.object({ query: z.string(), folder: assetRef("notebook_folder").optional() }),
    run: ({ query, folder }, { http }) => http.get("/notes", { query: { q: query, folder } }),
  }),

  tool({
    name: "notebook_get_note",
    description: "Read one note.",
    readOnly: true,
    input: z.object({ note: assetRef("notebook_note") }),
    run: (params, { http }) => http.get("/notes/{note}", { params }),
  }),

  tool({
    name: "notebook_create_note",
    description: "Write a new note in a folder.",
    input: z.object({
      folder: assetRef("notebook_folder"),
      title: z.string().min(1),
      text: z.string(),
    }),
    run: (json, { http }) => http.post("/notes", { json }),
  }),

  tool({
    name: "notebook_delete_note",
    description: "Delete a note for good.",
    requiresApproval: true,
    input: z.object({ note: assetRef("notebook_note") }),
    run: (params, { http }) => http.delete("/notes/{note}", { params }),
  }),
];

/** A function only because the demo's service takes a new port at every start. */
export function notebookProvider(baseUrl: string): UnifiedProvider {
  return apiKeyProvider({
    id: "notebook",
    name: "Notebook",
    icon: "book.closed",
    color: "D97706",
    website: {
      tagline: "The demo's own notes service",
      description:
        "It runs inside this server, so you can try everything with no key and no network.",
      category: "productivity",
    },
    baseUrl,
    account: {
      widget: { check: ({ http }) => http.get("/folders").then(() => accountHealthy()) },
    },
    assetTypes: [folder, note],
    browse,
    tools,
  });
}
