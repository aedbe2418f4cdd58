// Written by `npm run contract` from the API's description. Do not edit it.

export type Failure = {
  error: ErrorBody;
};

export type ErrorBody = {
  code: string;
  message: string;
  field?: string;
  suggestion?: string;
  retryable: boolean;
  fieldErrors?: Record<string, string>;
};

export type Person = {
  id: string;
  name: string;
  email?: string;
};

export type LinkPreview = {
  kind: "setup" | "invitation" | "reset";
  organisation?: string;
  role?: "owner" | "member";
  email?: string;
};

export type Session = {
  person: Person;
  token?: string;
};

export type Scene = {
  id: string;
  name: string;
  parentId?: string;
  role: "owner" | "member" | "agent";
  createdAt: string;
};

export type SceneEvent = {
  type: "sync";
} | {
  type: "asset";
  change: "added" | "updated" | "removed";
  assetId: string;
  assetType: string;
} | {
  type: "health";
  assetId: string;
  assetType: string;
  health: Health;
} | {
  type: "call";
  callId: string;
  tool: string;
  status: CallStatus;
};

export type Health = {
  status: "green" | "yellow" | "red" | "unknown";
  reason: string;
};

export type CallStatus = "awaiting_approval" | "awaiting_input" | "running" | "succeeded" | "failed" | "denied" | "interrupted";

export type Member = Person & {
  role: "owner" | "member";
  joinedAt: string;
};

export type Invitation = {
  id: string;
  role: "owner" | "member";
  email?: string;
  createdBy: string;
  expiresAt: string;
};

export type NewInvitation = Invitation & {
  url: string;
};

export type Token = {
  id: string;
  sceneId: string;
  name: string;
  status: "active" | "expired" | "revoked";
  readOnly: boolean;
  compact?: boolean;
  createdBy: string;
  createdAt: string;
  expiresAt?: string;
  lastUsedAt?: string;
};

export type NewToken = Token & {
  token: string;
};

export type ConsentPreview = {
  clientName: string;
  publisher?: string;
  redirectUri: string;
  isLocal: boolean;
  problem?: string;
};

export type Provider = {
  id: string;
  name: string;
  icon: string;
  color: string;
  status: "active" | "coming_soon";
  logoUrl: string;
  website?: {
    tagline?: string;
    description?: string;
    category?: string;
    useCases?: Array<string>;
    public?: boolean;
    docsUrl?: string;
    notes?: Array<string>;
  };
  auth: {
    type: "api_key" | "oauth" | "custom" | "none" | "device";
    oauthProvider?: string;
    scopes?: Array<string>;
  };
  connectMethods: Array<"form" | "oauth" | "device_code">;
  reconnectMethods: Array<"form" | "oauth" | "device_code">;
  requiresConnection: boolean;
  supportsMultipleConnections: boolean;
  instructionText?: string;
  dashboardUrl?: string;
  hasBrowse: boolean;
  hasModels: boolean;
  assetTypes: Array<AssetType>;
  tools: Array<Tool>;
};

export type AssetType = {
  id: string;
  type: string;
  name: string;
  namePlural: string;
  description?: string;
  icon: string;
  color?: string;
  scope: "org" | "scene";
  parent?: string;
  alsoUnder: Array<string>;
  hasSearch: boolean;
  groupByParent: boolean;
  fields: Array<{
    key: string;
    label: string;
    type: string;
  }>;
  dashboardUrl?: string;
  crud: {
    create?: {
      method: "form" | "oauth" | "device_code";
      fields?: Array<FormField>;
      buttonLabel?: string;
      buttonSubtitle?: string;
    };
    edit?: {
      fields: Array<FormField>;
    };
    delete?: {
      confirm?: string;
      tool?: string;
    };
  };
};

export type FormField = {
  id: string;
  label: string;
  description?: string;
  required?: boolean;
  default?: string | number | boolean;
  type: {
    kind: "text" | "multiline" | "secret" | "url" | "number" | "toggle" | "select" | "asset" | "file";
    assetType?: string;
    placeholder?: string;
    multiline?: boolean;
    min?: number;
    max?: number;
    integer?: boolean;
    options?: Array<{
      value: string;
      label: string;
    }>;
  };
};

export type Tool = {
  name: string;
  title?: string;
  description: string;
  inputSchema: Record<string, unknown>;
  readOnly: boolean;
  requiresApproval: boolean;
};

export type Authorization = {
  type: "authorization";
  id: string;
  sceneId: string;
  provider: string;
  method: "oauth" | "device_code";
  status: "pending" | "connected" | "failed";
  authorizationUrl?: string;
  userCode?: string;
  verificationUrl?: string;
  verificationUrlComplete?: string;
  intervalSeconds?: number;
  expiresAt: string;
  asset?: Asset;
  error?: ErrorBody;
  shareWith?: string;
};

export type Asset = {
  id: string;
  sceneId: string;
  provider: string;
  type: string;
  name: string;
  description?: string;
  externalId: string;
  accountId?: string;
  parentId?: string;
  fields: Record<string, unknown>;
  secretFields: Array<string>;
  available: boolean;
  signedIn: boolean;
  needsReconnect: boolean;
  display: Display;
  actions: Array<Action>;
  health?: Health;
  preview?: Record<string, unknown>;
  freshness?: Freshness;
  removal?: Removal;
  createdAt: string;
  updatedAt: string;
};

export type Display = {
  title: string;
  subtitle?: string;
  card: {
    title: string;
    subtitle?: string;
    body?: string;
  };
  fields: Array<{
    key: string;
    label: string;
    type: string;
    value: string;
  }>;
};

export type Action = {
  id: string;
  label: string;
  icon?: string;
  confirm?: string;
  url?: string;
};

export type Freshness = {
  fetchedAt?: string;
  ageSeconds?: number;
  stale: boolean;
  error?: ErrorBody;
};

export type Removal = {
  confirm: string;
  consequences: Array<string>;
  deletesAtService: boolean;
  assets: Array<{
    sceneId: string;
    sceneName: string;
    type: string;
    count: number;
  }>;
  chats: number;
  waitingCalls: number;
  revokesGrant: boolean;
};

export type BrowsePage = {
  items: Array<BrowseItem>;
  groups?: Array<{
    parentId?: string;
    accountId?: string;
    name: string;
    count: number;
  }>;
  accounts: Array<{
    id: string;
    name: string;
  }>;
  needsConnection: boolean;
  message?: string;
  error?: string;
  nextCursor?: string;
};

export type BrowseItem = {
  id: string;
  type: string;
  name: string;
  description?: string;
  accountId?: string;
  parentId?: string;
  parentName?: string;
  metadata?: Record<string, unknown>;
  assetId?: string;
  display: Display;
};

export type OAuthApp = {
  provider: string;
  name: string;
  source?: "organisation" | "environment";
  clientId?: string;
  hasSecret: boolean;
  redirectUri: string;
  instructions: string;
  setupUrl?: string;
  setupHint?: string;
};

export type Call = {
  id: string;
  sceneId: string;
  provider: string;
  tool: string;
  readOnly: boolean;
  status: CallStatus;
  caller: {
    kind: "person" | "agent" | "chat";
    id: string;
  };
  accountId?: string;
  accountName?: string;
  input?: unknown;
  assets: Array<{
    id: string;
    type: string;
    name: string;
  }>;
  result?: ToolResult;
  error?: ErrorBody;
  question?: Question;
  hasScreenshot?: boolean;
  toolChange?: "unaccepted" | "allow_withdrawn";
  expiresAt?: string;
  toolCallId?: string;
  decidedBy?: string;
  createdAt: string;
  finishedAt?: string;
  durationMs?: number;
};

export type ToolResult = {
  content: Array<{
    type: "text";
    text: string;
  } | {
    type: "image";
    data: string;
    mimeType: string;
  } | {
    type: "audio";
    data: string;
    mimeType: string;
  } | {
    type: "resource";
    resource: TextResource | BlobResource;
  }>;
  isError?: boolean;
};

export type TextResource = {
  uri: string;
  mimeType?: string;
  text: string;
};

export type BlobResource = {
  uri: string;
  mimeType?: string;
  blob: string;
};

export type Question = {
  id: string;
  kind: "choice" | "text" | "code" | "confirm" | "task";
  message: string;
  options?: Array<{
    value: string;
    label: string;
  }>;
  links?: Array<{
    label: string;
    url: string;
    copy?: string;
  }>;
  hasScreen?: boolean;
};

export type StoredFile = {
  id: string;
  bytes: number;
};

export type DeviceEvent = {
  type: "ready";
  deviceId: string;
} | {
  type: "call";
  callId: string;
  tool: string;
  input: Record<string, unknown>;
  expiresAt: string;
};

export type ToolList = {
  items: Array<SceneTool | OpenAiTool | AnthropicTool>;
  context: string;
  failures: Array<{
    provider: string;
    accountId?: string;
    accountName?: string;
    tool?: string;
    error: ErrorBody;
  }>;
};

export type SceneTool = Tool & {
  provider: string;
  policy: Decision;
};

export type Decision = "allow" | "ask" | "deny";

export type OpenAiTool = {
  type: "function";
  function: {
    name: string;
    description: string;
    parameters: Record<string, unknown>;
  };
};

export type AnthropicTool = {
  name: string;
  description: string;
  input_schema: Record<string, unknown>;
};

export type ChangedToolList = {
  items: Array<ChangedTool>;
};

export type ChangedTool = {
  id: string;
  tool: string;
  accountId: string;
  accountName: string;
  before: ToolVersion;
  after: ToolVersion;
};

export type ToolVersion = {
  title?: string;
  description: string;
  inputSchema: Record<string, unknown>;
  readOnly: boolean;
  requiresApproval: boolean;
  destructive?: boolean;
};

export type Policy = {
  items: Array<PolicyRule>;
  pinnedOnly: Array<string>;
  withdrawn?: Array<ToolChange>;
};

export type PolicyRule = {
  provider?: string;
  tool?: string;
  decision: RuleDecision;
};

export type RuleDecision = "allow" | "ask" | "deny" | "ask_writes";

export type ToolChange = {
  tool: string;
  allowed: ToolWording;
  current: ToolWording;
};

export type ToolWording = {
  description: string;
  inputSchema: Record<string, unknown>;
};

export type CallStats = {
  bucketSeconds: number;
  buckets: Array<{
    start: string;
    count: number;
    failed: number;
    medianMs?: number;
    p95Ms?: number;
  }>;
  total: {
    count: number;
    failed: number;
    medianMs?: number;
    p95Ms?: number;
  };
  partial: boolean;
};

export type OutputPage = {
  text: string;
  length: number;
  nextOffset?: number;
};

export type ScreenFrame = {
  version: string;
  image?: string;
  width: number;
  height: number;
  location: string;
  dialog?: string;
  options?: Array<{
    label: string;
    isSelected: boolean;
  }>;
};

export type ScreenInput = {
  type: "click";
  x: number;
  y: number;
} | {
  type: "drag";
  x: number;
  y: number;
  toX: number;
  toY: number;
} | {
  type: "scroll";
  x: number;
  y: number;
  deltaX: number;
  deltaY: number;
} | {
  type: "text";
  text: string;
} | {
  type: "key";
  key: "Enter" | "Tab" | "Shift+Tab" | "Escape" | "Backspace" | "Delete" | "ArrowUp" | "ArrowDown" | "ArrowLeft" | "ArrowRight" | "Home" | "End" | "PageUp" | "PageDown" | "Control+a";
} | {
  type: "choose";
  index: number;
} | {
  type: "dialog";
  accept: boolean;
} | {
  type: "resize";
  width: number;
  height: number;
} | {
  type: "back";
};

export type ChatSummary = {
  id: string;
  sceneId: string;
  title?: string;
  model: string;
  accountId?: string;
  status: "idle" | "running" | "waiting";
  usage: TokenUsage;
  createdBy: string;
  createdAt: string;
  updatedAt: string;
};

export type TokenUsage = {
  inputTokens: number;
  outputTokens: number;
  cacheReadTokens: number;
  cacheWriteTokens: number;
  reasoningTokens: number;
};

export type Chat = {
  id: string;
  sceneId: string;
  title?: string;
  model: string;
  accountId?: string;
  status: "idle" | "running" | "waiting";
  usage: TokenUsage;
  createdBy: string;
  createdAt: string;
  updatedAt: string;
  lastEventId: number;
  turnEventId: number;
  messages: Array<Message>;
  waitingCalls: Array<Call>;
  nextCursor?: string;
};

export type Message = {
  id: string;
  role: "user" | "assistant" | "tool";
  text: string;
  parts: Array<MessagePart>;
  queued: boolean;
  model?: string;
  usage?: TokenUsage;
  createdAt: string;
};

export type MessagePart = {
  type: "text";
  text: string;
} | {
  type: "reasoning";
  text: string;
} | {
  type: "asset";
  assetId: string;
  assetType: string;
  name: string;
  externalId: string;
  accountId?: string;
} | {
  type: "image";
  imageId: string;
  mimeType: string;
} | {
  type: "tool_call";
  toolCallId: string;
  name: string;
  input?: unknown;
} | {
  type: "tool_result";
  toolCallId: string;
  name: string;
  callId?: string;
  result: ToolResult;
} | {
  type: "error";
  error: ErrorBody;
};

export type ChatImage = {
  id: string;
  mimeType: string;
  bytes: number;
};

export type ChatEvent = {
  type: "status";
  status: "idle" | "running" | "waiting";
} | {
  type: "message";
  message: Message;
} | {
  type: "delta";
  messageId: string;
  kind: "text" | "reasoning";
  text: string;
} | {
  type: "call";
  toolCallId: string;
  call: Call;
} | {
  type: "progress";
  toolCallId: string;
  text: string;
} | {
  type: "notice";
  text: string;
} | {
  type: "discard";
  messageId: string;
} | {
  type: "chat";
  chat: ChatSummary;
};

export interface Operations {
  getOpenApi: {
    request: object;
    reply: unknown;
  };
  getAuthStatus: {
    request: object;
    reply: {
      needsSetup: boolean;
      openSignUp: boolean;
      person?: Person;
    };
  };
  previewLink: {
    request: {
      body: {
        code: string;
      };
    };
    reply: LinkPreview;
  };
  signUp: {
    request: {
      body: {
        name: string;
        email: string;
        password: string;
        code?: string;
        session?: "bearer" | "cookie";
      };
    };
    reply: Session;
  };
  signIn: {
    request: {
      body: {
        email: string;
        password: string;
        session?: "bearer" | "cookie";
      };
    };
    reply: Session;
  };
  signOut: {
    request: object;
    reply: object;
  };
  resetPassword: {
    request: {
      body: {
        code: string;
        password: string;
      };
    };
    reply: Person;
  };
  getMe: {
    request: object;
    reply: Person;
  };
  changePassword: {
    request: {
      body: {
        currentPassword: string;
        password: string;
      };
    };
    reply: Person;
  };
  listScenes: {
    request: {
      query?: {
        cursor?: string;
        limit?: number;
      };
    };
    reply: {
      items: Array<Scene>;
      nextCursor?: string;
    };
  };
  createScene: {
    request: {
      body: {
        name: string;
        parentId?: string | null;
      };
    };
    reply: Scene;
  };
  renameScene: {
    request: {
      id: string;
      body: {
        name: string;
      };
    };
    reply: Scene;
  };
  deleteScene: {
    request: {
      id: string;
    };
    reply: Scene;
  };
  followScene: {
    request: {
      id: string;
    };
    reply: SceneEvent;
  };
  listMembers: {
    request: {
      id: string;
    };
    reply: {
      items: Array<Member>;
      nextCursor?: string;
    };
  };
  changeMember: {
    request: {
      id: string;
      personId: string;
      body: {
        role: "owner" | "member";
      };
    };
    reply: Member;
  };
  removeMember: {
    request: {
      id: string;
      personId: string;
    };
    reply: Member;
  };
  listInvitations: {
    request: {
      id: string;
    };
    reply: {
      items: Array<Invitation>;
      nextCursor?: string;
    };
  };
  createInvitation: {
    request: {
      id: string;
      body: {
        role?: "owner" | "member";
        email?: string;
      };
    };
    reply: NewInvitation;
  };
  withdrawInvitation: {
    request: {
      id: string;
      invitationId: string;
    };
    reply: Invitation;
  };
  acceptInvitation: {
    request: {
      body: {
        code: string;
      };
    };
    reply: Scene;
  };
  listTokens: {
    request: {
      id: string;
      query?: {
        cursor?: string;
        limit?: number;
      };
    };
    reply: {
      items: Array<Token>;
      nextCursor?: string;
    };
  };
  createToken: {
    request: {
      id: string;
      body: {
        name: string;
        readOnly?: boolean;
        compact?: boolean | null;
        expiresAt?: string | null;
      };
    };
    reply: NewToken;
  };
  changeToken: {
    request: {
      id: string;
      tokenId: string;
      body: {
        name?: string;
        readOnly?: boolean;
        compact?: boolean | null;
        expiresAt?: string | null;
      };
    };
    reply: Token;
  };
  revokeToken: {
    request: {
      id: string;
      tokenId: string;
    };
    reply: Token;
  };
  getMcpResource: {
    request: object;
    reply: unknown;
  };
  getRootResource: {
    request: object;
    reply: unknown;
  };
  getAuthorizationServer: {
    request: object;
    reply: unknown;
  };
  registerMcpClient: {
    request: object;
    reply: unknown;
  };
  exchangeMcpToken: {
    request: object;
    reply: unknown;
  };
  revokeMcpToken: {
    request: object;
    reply: unknown;
  };
  previewConsent: {
    request: {
      body: {
        request: string;
      };
    };
    reply: ConsentPreview;
  };
  decideConsent: {
    request: {
      body: {
        request: string;
        decision: "allow" | "deny";
        sceneId?: string;
        readOnly?: boolean;
      };
    };
    reply: {
      redirectUrl: string;
    };
  };
  listProviders: {
    request: object;
    reply: {
      items: Array<Provider>;
      nextCursor?: string;
    };
  };
  getLogo: {
    request: {
      provider: string;
      query?: {
        size?: number;
      };
    };
    reply: Blob;
  };
  crud: {
    request: {
      provider: string;
      body: {
        sceneId: string;
        action: "create" | "edit" | "reconnect" | "delete";
        type: string;
        assetId?: string;
        accountId?: string;
        parentId?: string;
        fields?: Record<string, unknown>;
        method?: "form" | "oauth" | "device_code";
        returnTo?: string;
        shareWith?: string;
      };
    };
    reply: Authorization | Asset;
  };
  browse: {
    request: {
      provider: string;
      query: {
        sceneId: string;
        type?: string;
        accountId?: string;
        parentId?: string;
        search?: string;
        cursor?: string;
      };
    };
    reply: BrowsePage;
  };
  receiveCallback: {
    request: {
      provider: string;
    };
    reply: unknown;
  };
  redeemAuthorization: {
    request: {
      id: string;
      body: {
        code: string;
      };
    };
    reply: Authorization;
  };
  pollAuthorization: {
    request: {
      id: string;
    };
    reply: Authorization;
  };
  listOAuthApps: {
    request: {
      id: string;
    };
    reply: {
      items: Array<OAuthApp>;
      nextCursor?: string;
    };
  };
  setOAuthApp: {
    request: {
      id: string;
      provider: string;
      body: {
        clientId: string;
        clientSecret?: string;
      };
    };
    reply: OAuthApp;
  };
  removeOAuthApp: {
    request: {
      id: string;
      provider: string;
    };
    reply: OAuthApp;
  };
  listAssets: {
    request: {
      id: string;
      query?: {
        cursor?: string;
        limit?: number;
        kind?: "account" | "pinned";
        provider?: string;
        type?: string;
        accountId?: string;
        parentId?: string;
        search?: string;
      };
    };
    reply: {
      items: Array<Asset>;
      nextCursor?: string;
    };
  };
  pinAsset: {
    request: {
      id: string;
      body: {
        provider: string;
        type: string;
        item: {
          id: string;
          name: string;
          description?: string;
          accountId?: string;
          parentId?: string;
          metadata?: Record<string, unknown>;
        };
      };
    };
    reply: Asset;
  };
  unpinAsset: {
    request: {
      id: string;
      assetId: string;
    };
    reply: Asset;
  };
  getAsset: {
    request: {
      id: string;
      query?: {
        refresh?: "true" | "false";
      };
    };
    reply: Asset;
  };
  previewRemoval: {
    request: {
      id: string;
    };
    reply: Removal;
  };
  runAction: {
    request: {
      id: string;
      actionId: string;
      body: {
        sceneId?: string;
        input?: Record<string, unknown>;
      };
    };
    reply: Call;
  };
  uploadFile: {
    request: {
      id: string;
      body: Blob;
    };
    reply: StoredFile;
  };
  registerDevice: {
    request: {
      provider: string;
      body: {
        name: string;
        tools: Array<string>;
        shared?: boolean;
        sceneId: string;
      };
    };
    reply: {
      asset: Asset;
      token: string;
    };
  };
  updateDevice: {
    request: {
      body: {
        name?: string;
        tools?: Array<string>;
        shared?: boolean;
      };
    };
    reply: Asset;
  };
  followDevice: {
    request: object;
    reply: DeviceEvent;
  };
  answerDeviceCall: {
    request: {
      id: string;
      body: ToolResult;
    };
    reply: {
      callId: string;
    };
  };
  listTools: {
    request: {
      id: string;
      query?: {
        format?: "plain" | "openai" | "anthropic";
      };
    };
    reply: ToolList;
  };
  callTool: {
    request: {
      id: string;
      name: string;
      body: {
        input?: unknown;
      };
    };
    reply: Call;
  };
  listChangedTools: {
    request: {
      id: string;
    };
    reply: ChangedToolList;
  };
  acceptChangedTools: {
    request: {
      id: string;
      body: {
        ids: Array<string>;
      };
    };
    reply: ChangedToolList;
  };
  getPolicy: {
    request: {
      id: string;
    };
    reply: Policy;
  };
  setPolicyRule: {
    request: {
      id: string;
      body: {
        provider?: string;
        tool?: string;
        decision: "allow" | "ask" | "deny" | "ask_writes" | null;
      };
    };
    reply: Policy;
  };
  setPinnedOnly: {
    request: {
      id: string;
      provider: string;
      body: {
        enabled: boolean;
      };
    };
    reply: Policy;
  };
  listCalls: {
    request: {
      id: string;
      query?: {
        cursor?: string;
        limit?: number;
        status?: CallStatus;
        provider?: string;
        tool?: string;
        accountId?: string;
        callerKind?: "person" | "agent" | "chat";
        callerId?: string;
        period?: "hour" | "day" | "week";
      };
    };
    reply: {
      items: Array<Call>;
      nextCursor?: string;
    };
  };
  getCallStats: {
    request: {
      id: string;
      query?: {
        status?: CallStatus;
        provider?: string;
        tool?: string;
        accountId?: string;
        callerKind?: "person" | "agent" | "chat";
        callerId?: string;
        period?: "hour" | "day" | "week";
      };
    };
    reply: CallStats;
  };
  getCall: {
    request: {
      id: string;
    };
    reply: Call;
  };
  readCallOutput: {
    request: {
      id: string;
      query?: {
        offset?: number | null;
        path?: string;
      };
    };
    reply: OutputPage;
  };
  decideCall: {
    request: {
      id: string;
      body: {
        decision: "approve" | "deny";
        reason?: string;
        always?: boolean;
      };
    };
    reply: Call;
  };
  answerCall: {
    request: {
      id: string;
      body: {
        questionId: string;
        value?: string | boolean;
        decline?: boolean;
      };
    };
    reply: Call;
  };
  cancelCall: {
    request: {
      id: string;
    };
    reply: Call;
  };
  getScreen: {
    request: {
      id: string;
      query?: {
        after?: string;
      };
    };
    reply: ScreenFrame;
  };
  sendScreenInput: {
    request: {
      id: string;
      body: {
        input: ScreenInput;
        after?: string;
      };
    };
    reply: ScreenFrame;
  };
  getScreenshot: {
    request: {
      id: string;
    };
    reply: Blob;
  };
  listChats: {
    request: {
      id: string;
      query?: {
        cursor?: string;
        limit?: number;
      };
    };
    reply: {
      items: Array<ChatSummary>;
      nextCursor?: string;
    };
  };
  createChat: {
    request: {
      id: string;
      body: {
        model: string;
        accountId?: string;
        title?: string;
      };
    };
    reply: Chat;
  };
  getChat: {
    request: {
      id: string;
      query?: {
        cursor?: string;
        limit?: number;
      };
    };
    reply: Chat;
  };
  updateChat: {
    request: {
      id: string;
      body: {
        title?: string;
        model?: string;
        accountId?: string;
      };
    };
    reply: ChatSummary;
  };
  deleteChat: {
    request: {
      id: string;
    };
    reply: ChatSummary;
  };
  uploadChatImage: {
    request: {
      id: string;
      body: Blob;
    };
    reply: ChatImage;
  };
  getChatImage: {
    request: {
      id: string;
      imageId: string;
    };
    reply: Blob;
  };
  sendMessage: {
    request: {
      id: string;
      body: {
        text: string;
        assetIds?: Array<string>;
        imageIds?: Array<string>;
      };
    };
    reply: Message;
  };
  stopChat: {
    request: {
      id: string;
    };
    reply: ChatSummary;
  };
  followChat: {
    request: {
      id: string;
      query?: {
        after?: number | null;
      };
    };
    reply: ChatEvent;
  };
}

export const ROUTES = {
  getOpenApi: ["GET", "/api/openapi.json"],
  getAuthStatus: ["GET", "/api/auth/status"],
  previewLink: ["POST", "/api/auth/link"],
  signUp: ["POST", "/api/auth/sign-up"],
  signIn: ["POST", "/api/auth/sign-in"],
  signOut: ["POST", "/api/auth/sign-out"],
  resetPassword: ["POST", "/api/auth/reset-password"],
  getMe: ["GET", "/api/me"],
  changePassword: ["PUT", "/api/me/password"],
  listScenes: ["GET", "/api/scenes"],
  createScene: ["POST", "/api/scenes"],
  renameScene: ["PATCH", "/api/scenes/{id}"],
  deleteScene: ["DELETE", "/api/scenes/{id}"],
  followScene: ["GET", "/api/scenes/{id}/events"],
  listMembers: ["GET", "/api/scenes/{id}/members"],
  changeMember: ["PATCH", "/api/scenes/{id}/members/{personId}"],
  removeMember: ["DELETE", "/api/scenes/{id}/members/{personId}"],
  listInvitations: ["GET", "/api/scenes/{id}/invitations"],
  createInvitation: ["POST", "/api/scenes/{id}/invitations"],
  withdrawInvitation: ["DELETE", "/api/scenes/{id}/invitations/{invitationId}"],
  acceptInvitation: ["POST", "/api/invitations/accept"],
  listTokens: ["GET", "/api/scenes/{id}/tokens"],
  createToken: ["POST", "/api/scenes/{id}/tokens"],
  changeToken: ["PATCH", "/api/scenes/{id}/tokens/{tokenId}"],
  revokeToken: ["DELETE", "/api/scenes/{id}/tokens/{tokenId}"],
  getMcpResource: ["GET", "/.well-known/oauth-protected-resource/mcp"],
  getRootResource: ["GET", "/.well-known/oauth-protected-resource"],
  getAuthorizationServer: ["GET", "/.well-known/oauth-authorization-server"],
  registerMcpClient: ["POST", "/oauth/register"],
  exchangeMcpToken: ["POST", "/oauth/token"],
  revokeMcpToken: ["POST", "/oauth/revoke"],
  previewConsent: ["POST", "/api/consents/preview"],
  decideConsent: ["POST", "/api/consents"],
  listProviders: ["GET", "/api/providers"],
  getLogo: ["GET", "/api/providers/{provider}/logo"],
  crud: ["POST", "/api/providers/{provider}/crud"],
  browse: ["GET", "/api/providers/{provider}/browse"],
  receiveCallback: ["GET", "/auth/{provider}/callback"],
  redeemAuthorization: ["POST", "/api/authorizations/{id}/redeem"],
  pollAuthorization: ["POST", "/api/authorizations/{id}/poll"],
  listOAuthApps: ["GET", "/api/scenes/{id}/oauth-apps"],
  setOAuthApp: ["PUT", "/api/scenes/{id}/oauth-apps/{provider}"],
  removeOAuthApp: ["DELETE", "/api/scenes/{id}/oauth-apps/{provider}"],
  listAssets: ["GET", "/api/scenes/{id}/assets"],
  pinAsset: ["POST", "/api/scenes/{id}/assets"],
  unpinAsset: ["DELETE", "/api/scenes/{id}/assets/{assetId}"],
  getAsset: ["GET", "/api/assets/{id}"],
  previewRemoval: ["GET", "/api/assets/{id}/removal"],
  runAction: ["POST", "/api/assets/{id}/actions/{actionId}"],
  uploadFile: ["POST", "/api/scenes/{id}/files"],
  registerDevice: ["POST", "/api/providers/{provider}/devices"],
  updateDevice: ["PATCH", "/api/device"],
  followDevice: ["GET", "/api/device/events"],
  answerDeviceCall: ["POST", "/api/device/calls/{id}/result"],
  listTools: ["GET", "/api/scenes/{id}/tools"],
  callTool: ["POST", "/api/scenes/{id}/tools/{name}"],
  listChangedTools: ["GET", "/api/scenes/{id}/changed-tools"],
  acceptChangedTools: ["POST", "/api/scenes/{id}/changed-tools/accept"],
  getPolicy: ["GET", "/api/scenes/{id}/policy"],
  setPolicyRule: ["PUT", "/api/scenes/{id}/policy"],
  setPinnedOnly: ["PUT", "/api/scenes/{id}/pinned-only/{provider}"],
  listCalls: ["GET", "/api/scenes/{id}/calls"],
  getCallStats: ["GET", "/api/scenes/{id}/call-stats"],
  getCall: ["GET", "/api/calls/{id}"],
  readCallOutput: ["GET", "/api/calls/{id}/output"],
  decideCall: ["POST", "/api/calls/{id}/approval"],
  answerCall: ["POST", "/api/calls/{id}/answer"],
  cancelCall: ["POST", "/api/calls/{id}/cancel"],
  getScreen: ["GET", "/api/calls/{id}/screen"],
  sendScreenInput: ["POST", "/api/calls/{id}/screen"],
  getScreenshot: ["GET", "/api/calls/{id}/screenshot"],
  listChats: ["GET", "/api/scenes/{id}/chats"],
  createChat: ["POST", "/api/scenes/{id}/chats"],
  getChat: ["GET", "/api/chats/{id}"],
  updateChat: ["PATCH", "/api/chats/{id}"],
  deleteChat: ["DELETE", "/api/chats/{id}"],
  uploadChatImage: ["POST", "/api/chats/{id}/images"],
  getChatImage: ["GET", "/api/chats/{id}/images/{imageId}"],
  sendMessage: ["POST", "/api/chats/{id}/messages"],
  stopChat: ["POST", "/api/chats/{id}/stop"],
  followChat: ["GET", "/api/chats/{id}/events"],
} as const;
