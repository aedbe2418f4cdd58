// Generated from openapi.json by `npm run contract`. Do not edit.
// Its syntax is checked by a parser. It has not been compiled.

import Foundation

public enum Patchbay {
    /// Decodes the API's JSON, whose times have fractions of a second.
    public static func decoder() -> JSONDecoder {
        let decoder = JSONDecoder()
        decoder.dateDecodingStrategy = .custom { source in
            let text = try source.singleValueContainer().decode(String.self)
            return try Date.ISO8601FormatStyle(includingFractionalSeconds: true).parse(text)
        }
        return decoder
    }

    public static func encoder() -> JSONEncoder {
        let encoder = JSONEncoder()
        encoder.dateEncodingStrategy = .iso8601
        return encoder
    }

    /// Any JSON.
    public enum JSONValue: Codable, Hashable, Sendable {
        case null
        case bool(Bool)
        case number(Double)
        case string(String)
        case array([JSONValue])
        case object([String: JSONValue])

        public init(from decoder: Decoder) throws {
            let container = try decoder.singleValueContainer()
            if container.decodeNil() {
                self = .null
            } else if let value = try? container.decode(Bool.self) {
                self = .bool(value)
            } else if let value = try? container.decode(Double.self) {
                self = .number(value)
            } else if let value = try? container.decode(String.self) {
                self = .string(value)
            } else if let value = try? container.decode([JSONValue].self) {
                self = .array(value)
            } else {
                self = .object(try container.decode([String: JSONValue].self))
            }
        }

        public func encode(to encoder: Encoder) throws {
            var container = encoder.singleValueContainer()
            switch self {
            case .null: try container.encodeNil()
            case .bool(let value): try container.encode(value)
            case .number(let value): try container.encode(value)
            case .string(let value): try container.encode(value)
            case .array(let value): try container.encode(value)
            case .object(let value): try container.encode(value)
            }
        }
    }

    /// For a request's field in which null means something other than leaving it out.
    public enum Nullable<Wrapped: Codable & Hashable & Sendable>: Codable, Hashable, Sendable {
        case null
        case value(Wrapped)

        public init(from decoder: Decoder) throws {
            let container = try decoder.singleValueContainer()
            if container.decodeNil() {
                self = .null
            } else {
                self = .value(try container.decode(Wrapped.self))
            }
        }

        public func encode(to encoder: Encoder) throws {
            var container = encoder.singleValueContainer()
            switch self {
            case .null: try container.encodeNil()
            case .value(let value): try container.encode(value)
            }
        }
    }

    /// A route. Its path has a {placeholder} for each parameter.
    public struct Route: Hashable, Sendable {
        public let method: String
        public let path: String
    }

    struct Tagged: Decodable {
        let type: String?
    }

    public enum Routes {
        /// Get this description.
        public static let getOpenApi = Route(method: "GET", path: "/api/openapi.json")

        /// Get this server's sign-up options, and who is signed in, if anyone. Gives `GetAuthStatusResponse`.
        public static let getAuthStatus = Route(method: "GET", path: "/api/auth/status")

        /// Preview a one-time link without using it. Takes `PreviewLinkRequest`. Gives `LinkPreview`.
        public static let previewLink = Route(method: "POST", path: "/api/auth/link")

        /// Sign up, and sign in. Takes `SignUpRequest`. Gives `Session`.
        public static let signUp = Route(method: "POST", path: "/api/auth/sign-up")

        /// Sign in. Takes `SignInRequest`. Gives `Session`.
        public static let signIn = Route(method: "POST", path: "/api/auth/sign-in")

        /// End this session. Gives `SignOutResponse`.
        public static let signOut = Route(method: "POST", path: "/api/auth/sign-out")

        /// Set a new password with a reset link's code. Takes `ResetPasswordRequest`. Gives `Person`.
        public static let resetPassword = Route(method: "POST", path: "/api/auth/reset-password")

        /// Get the signed-in person. Gives `Person`.
        public static let getMe = Route(method: "GET", path: "/api/me")

        /// Change one's own password. Takes `ChangePasswordRequest`. Gives `Person`.
        public static let changePassword = Route(method: "PUT", path: "/api/me/password")

        /// List the caller's scenes. Gives `ListScenesResponse`.
        public static let listScenes = Route(method: "GET", path: "/api/scenes")

        /// Create an organisation, or a workspace in one. Takes `CreateSceneRequest`. Gives `Scene`.
        public static let createScene = Route(method: "POST", path: "/api/scenes")

        /// Rename a scene. Takes `RenameSceneRequest`. Gives `Scene`.
        public static let renameScene = Route(method: "PATCH", path: "/api/scenes/{id}")

        /// Delete a scene. Gives `Scene`.
        public static let deleteScene = Route(method: "DELETE", path: "/api/scenes/{id}")

        /// Follow changes to a scene's assets, health and calls as server-sent events. Gives `SceneEvent`.
        public static let followScene = Route(method: "GET", path: "/api/scenes/{id}/events")

        /// List the members of a scene's organisation. Gives `ListMembersResponse`.
        public static let listMembers = Route(method: "GET", path: "/api/scenes/{id}/members")

        /// Change a member's role. Takes `ChangeMemberRequest`. Gives `Member`.
        public static let changeMember = Route(method: "PATCH", path: "/api/scenes/{id}/members/{personId}")

        /// Remove a member, or leave. Gives `Member`.
        public static let removeMember = Route(method: "DELETE", path: "/api/scenes/{id}/members/{personId}")

        /// List the open invitations. Gives `ListInvitationsResponse`.
        public static let listInvitations = Route(method: "GET", path: "/api/scenes/{id}/invitations")

        /// Create an invitation link. Takes `CreateInvitationRequest`. Gives `NewInvitation`.
        public static let createInvitation = Route(method: "POST", path: "/api/scenes/{id}/invitations")

        /// Withdraw an invitation. Gives `Invitation`.
        public static let withdrawInvitation = Route(method: "DELETE", path: "/api/scenes/{id}/invitations/{invitationId}")

        /// Join an organisation as the person who is signed in. Takes `AcceptInvitationRequest`. Gives `Scene`.
        public static let acceptInvitation = Route(method: "POST", path: "/api/invitations/accept")

        /// List a scene's tokens. Gives `ListTokensResponse`.
        public static let listTokens = Route(method: "GET", path: "/api/scenes/{id}/tokens")

        /// Create a scene token. Takes `CreateTokenRequest`. Gives `NewToken`.
        public static let createToken = Route(method: "POST", path: "/api/scenes/{id}/tokens")

        /// Rename a token, set its expiry, or make it read-only. Takes `ChangeTokenRequest`. Gives `Token`.
        public static let changeToken = Route(method: "PATCH", path: "/api/scenes/{id}/tokens/{tokenId}")

        /// Revoke a token. Gives `Token`.
        public static let revokeToken = Route(method: "DELETE", path: "/api/scenes/{id}/tokens/{tokenId}")

        /// Get the protected resource metadata of /mcp (RFC 9728).
        public static let getMcpResource = Route(method: "GET", path: "/.well-known/oauth-protected-resource/mcp")

        /// Get the protected resource metadata, for MCP clients that look only at the root.
        public static let getRootResource = Route(method: "GET", path: "/.well-known/oauth-protected-resource")

        /// Describe the OAuth server for MCP clients (RFC 8414).
        public static let getAuthorizationServer = Route(method: "GET", path: "/.well-known/oauth-authorization-server")

        /// Register an MCP client (RFC 7591).
        public static let registerMcpClient = Route(method: "POST", path: "/oauth/register")

        /// Exchange an MCP client's code or refresh token for tokens.
        public static let exchangeMcpToken = Route(method: "POST", path: "/oauth/token")

        /// Revoke an MCP client's token (RFC 7009).
        public static let revokeMcpToken = Route(method: "POST", path: "/oauth/revoke")

        /// See which MCP client asks for access. Takes `PreviewConsentRequest`. Gives `ConsentPreview`.
        public static let previewConsent = Route(method: "POST", path: "/api/consents/preview")

        /// Allow or deny an MCP client's access to a scene. Takes `DecideConsentRequest`. Gives `DecideConsentResponse`.
        public static let decideConsent = Route(method: "POST", path: "/api/consents")

        /// List the providers, with their asset types, forms and tools. Gives `ListProvidersResponse`.
        public static let listProviders = Route(method: "GET", path: "/api/providers")

        /// Get a provider's logo as a square PNG.
        public static let getLogo = Route(method: "GET", path: "/api/providers/{provider}/logo")

        /// Create, edit, reconnect or delete an account or another asset. Takes `CrudRequest`. Gives `CrudResponse`.
        public static let crud = Route(method: "POST", path: "/api/providers/{provider}/crud")

        /// Browse a provider across a scene's accounts. Gives `BrowsePage`.
        public static let browse = Route(method: "GET", path: "/api/providers/{provider}/browse")

        /// Where a service sends the browser after a sign-in.
        public static let receiveCallback = Route(method: "GET", path: "/auth/{provider}/callback")

        /// Finish a sign-in with the one-time code that it returned. Takes `RedeemAuthorizationRequest`. Gives `Authorization`.
        public static let redeemAuthorization = Route(method: "POST", path: "/api/authorizations/{id}/redeem")

        /// Get a sign-in's status, and advance a device flow. Gives `Authorization`.
        public static let pollAuthorization = Route(method: "POST", path: "/api/authorizations/{id}/poll")

        /// List the OAuth app of each provider, or how to get one. Gives `ListOAuthAppsResponse`.
        public static let listOAuthApps = Route(method: "GET", path: "/api/scenes/{id}/oauth-apps")

        /// Set the organisation's own OAuth app for a provider. Takes `SetOAuthAppRequest`. Gives `OAuthApp`.
        public static let setOAuthApp = Route(method: "PUT", path: "/api/scenes/{id}/oauth-apps/{provider}")

        /// Remove the organisation's own OAuth app. Gives `OAuthApp`.
        public static let removeOAuthApp = Route(method: "DELETE", path: "/api/scenes/{id}/oauth-apps/{provider}")

        /// List a scene's accounts and pinned assets. Gives `ListAssetsResponse`.
        public static let listAssets = Route(method: "GET", path: "/api/scenes/{id}/assets")

        /// Pin a browsed item. Takes `PinAssetRequest`. Gives `Asset`.
        public static let pinAsset = Route(method: "POST", path: "/api/scenes/{id}/assets")

        /// Unpin an asset. Gives `Asset`.
        public static let unpinAsset = Route(method: "DELETE", path: "/api/scenes/{id}/assets/{assetId}")

        /// Get an asset with its health and preview. Gives `Asset`.
        public static let getAsset = Route(method: "GET", path: "/api/assets/{id}")

        /// Preview what deleting an asset would remove. Gives `Removal`.
        public static let previewRemoval = Route(method: "GET", path: "/api/assets/{id}/removal")

        /// Run one of an asset's quick actions. Takes `RunActionRequest`. Gives `Call`.
        public static let runAction = Route(method: "POST", path: "/api/assets/{id}/actions/{actionId}")

        /// Upload a file, to give its id in a form field of the kind file or an argument of the format upload. Gives `StoredFile`.
        public static let uploadFile = Route(method: "POST", path: "/api/scenes/{id}/files")

        /// Register a device with the tools that it can run. Takes `RegisterDeviceRequest`. Gives `RegisterDeviceResponse`.
        public static let registerDevice = Route(method: "POST", path: "/api/providers/{provider}/devices")

        /// Change this device's name, tools or sharing. Takes `UpdateDeviceRequest`. Gives `Asset`.
        public static let updateDevice = Route(method: "PATCH", path: "/api/device")

        /// Receive this device's calls as server-sent events. Gives `DeviceEvent`.
        public static let followDevice = Route(method: "GET", path: "/api/device/events")

        /// Submit the result of a call that this device received. Takes `ToolResult`. Gives `AnswerDeviceCallResponse`.
        public static let answerDeviceCall = Route(method: "POST", path: "/api/device/calls/{id}/result")

        /// List a scene's tools, with the context for a model. Gives `ToolList`.
        public static let listTools = Route(method: "GET", path: "/api/scenes/{id}/tools")

        /// Call a tool. Takes `CallToolRequest`. Gives `Call`.
        public static let callTool = Route(method: "POST", path: "/api/scenes/{id}/tools/{name}")

        /// List the tools that their services have changed, before and after. Gives `ChangedToolList`.
        public static let listChangedTools = Route(method: "GET", path: "/api/scenes/{id}/changed-tools")

        /// Accept changes to tools, for the whole organisation. Takes `AcceptChangedToolsRequest`. Gives `ChangedToolList`.
        public static let acceptChangedTools = Route(method: "POST", path: "/api/scenes/{id}/changed-tools/accept")

        /// List a scene's policy rules. Gives `Policy`.
        public static let getPolicy = Route(method: "GET", path: "/api/scenes/{id}/policy")

        /// Set or remove one policy rule. Takes `SetPolicyRuleRequest`. Gives `Policy`.
        public static let setPolicyRule = Route(method: "PUT", path: "/api/scenes/{id}/policy")

        /// Restrict an AI to a provider's pinned assets, or lift the restriction. Takes `SetPinnedOnlyRequest`. Gives `Policy`.
        public static let setPinnedOnly = Route(method: "PUT", path: "/api/scenes/{id}/pinned-only/{provider}")

        /// List a scene's calls, newest first. Gives `ListCallsResponse`.
        public static let listCalls = Route(method: "GET", path: "/api/scenes/{id}/calls")

        /// Count a scene's calls, their failures and their time, over a period. Gives `CallStats`.
        public static let getCallStats = Route(method: "GET", path: "/api/scenes/{id}/call-stats")

        /// Get a call. Gives `Call`.
        public static let getCall = Route(method: "GET", path: "/api/calls/{id}")

        /// Read more of a truncated result, by page or by JSON path. Gives `OutputPage`.
        public static let readCallOutput = Route(method: "GET", path: "/api/calls/{id}/output")

        /// Approve or deny a waiting call. Takes `DecideCallRequest`. Gives `Call`.
        public static let decideCall = Route(method: "POST", path: "/api/calls/{id}/approval")

        /// Answer or decline the question that a call asks. Takes `AnswerCallRequest`. Gives `Call`.
        public static let answerCall = Route(method: "POST", path: "/api/calls/{id}/answer")

        /// Cancel a waiting or running call. Gives `Call`.
        public static let cancelCall = Route(method: "POST", path: "/api/calls/{id}/cancel")

        /// See the live screen of a call that waits for a person. Gives `ScreenFrame`.
        public static let getScreen = Route(method: "GET", path: "/api/calls/{id}/screen")

        /// Pass a click, a key or some text on to that screen. Takes `SendScreenInputRequest`. Gives `ScreenFrame`.
        public static let sendScreenInput = Route(method: "POST", path: "/api/calls/{id}/screen")

        /// Get a call's saved screenshot. Gives `String`.
        public static let getScreenshot = Route(method: "GET", path: "/api/calls/{id}/screenshot")

        /// List a scene's chats, most recently written to first. Gives `ListChatsResponse`.
        public static let listChats = Route(method: "GET", path: "/api/scenes/{id}/chats")

        /// Create a chat. Takes `CreateChatRequest`. Gives `Chat`.
        public static let createChat = Route(method: "POST", path: "/api/scenes/{id}/chats")

        /// Get a chat with its messages, or with a page of them from the end. Gives `Chat`.
        public static let getChat = Route(method: "GET", path: "/api/chats/{id}")

        /// Rename a chat, or change its model. Takes `UpdateChatRequest`. Gives `ChatSummary`.
        public static let updateChat = Route(method: "PATCH", path: "/api/chats/{id}")

        /// Delete a chat with its messages and images. Gives `ChatSummary`.
        public static let deleteChat = Route(method: "DELETE", path: "/api/chats/{id}")

        /// Upload an image, to attach it to a message. Gives `ChatImage`.
        public static let uploadChatImage = Route(method: "POST", path: "/api/chats/{id}/images")

        /// Get an uploaded image. Gives `String`.
        public static let getChatImage = Route(method: "GET", path: "/api/chats/{id}/images/{imageId}")

        /// Send a message, which queues a run. Takes `SendMessageRequest`. Gives `Message`.
        public static let sendMessage = Route(method: "POST", path: "/api/chats/{id}/messages")

        /// Stop the current turn. Gives `ChatSummary`.
        public static let stopChat = Route(method: "POST", path: "/api/chats/{id}/stop")

        /// Follow a chat as server-sent events. Gives `ChatEvent`.
        public static let followChat = Route(method: "GET", path: "/api/chats/{id}/events")
    }

    public struct Failure: Codable, Hashable, Sendable {
        public var error: ErrorBody

        public init(error: ErrorBody) {
            self.error = error
        }
    }

    public struct ErrorBody: Codable, Hashable, Sendable {
        public var code: String
        public var message: String
        public var field: String?
        public var suggestion: String?
        public var retryable: Bool
        public var fieldErrors: [String: String]?

        public init(code: String, message: String, field: String? = nil, suggestion: String? = nil, retryable: Bool, fieldErrors: [String: String]? = nil) {
            self.code = code
            self.message = message
            self.field = field
            self.suggestion = suggestion
            self.retryable = retryable
            self.fieldErrors = fieldErrors
        }
    }

    public struct Person: Codable, Hashable, Sendable {
        public var id: String
        public var name: String
        public var email: String?

        public init(id: String, name: String, email: String? = nil) {
            self.id = id
            self.name = name
            self.email = email
        }
    }

    public struct LinkPreviewKind: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let setup = LinkPreviewKind(rawValue: "setup")
        public static let invitation = LinkPreviewKind(rawValue: "invitation")
        public static let reset = LinkPreviewKind(rawValue: "reset")
    }

    public struct LinkPreviewRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let owner = LinkPreviewRole(rawValue: "owner")
        public static let member = LinkPreviewRole(rawValue: "member")
    }

    public struct LinkPreview: Codable, Hashable, Sendable {
        public var kind: LinkPreviewKind
        public var organisation: String?
        public var role: LinkPreviewRole?
        public var email: String?

        public init(kind: LinkPreviewKind, organisation: String? = nil, role: LinkPreviewRole? = nil, email: String? = nil) {
            self.kind = kind
            self.organisation = organisation
            self.role = role
            self.email = email
        }
    }

    public struct Session: Codable, Hashable, Sendable {
        public var person: Person
        public var token: String?

        public init(person: Person, token: String? = nil) {
            self.person = person
            self.token = token
        }
    }

    public struct SceneRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let owner = SceneRole(rawValue: "owner")
        public static let member = SceneRole(rawValue: "member")
        public static let agent = SceneRole(rawValue: "agent")
    }

    public struct Scene: Codable, Hashable, Sendable {
        public var id: String
        public var name: String
        public var parentId: String?
        public var role: SceneRole
        public var createdAt: Date

        public init(id: String, name: String, parentId: String? = nil, role: SceneRole, createdAt: Date) {
            self.id = id
            self.name = name
            self.parentId = parentId
            self.role = role
            self.createdAt = createdAt
        }
    }

    public struct SceneEventSyncCase: Codable, Hashable, Sendable {
        public var type: String

        public init(type: String) {
            self.type = type
        }
    }

    public struct SceneEventAssetCaseChange: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let added = SceneEventAssetCaseChange(rawValue: "added")
        public static let updated = SceneEventAssetCaseChange(rawValue: "updated")
        public static let removed = SceneEventAssetCaseChange(rawValue: "removed")
    }

    public struct SceneEventAssetCase: Codable, Hashable, Sendable {
        public var type: String
        public var change: SceneEventAssetCaseChange
        public var assetId: String
        public var assetType: String

        public init(type: String, change: SceneEventAssetCaseChange, assetId: String, assetType: String) {
            self.type = type
            self.change = change
            self.assetId = assetId
            self.assetType = assetType
        }
    }

    public struct SceneEventHealthCase: Codable, Hashable, Sendable {
        public var type: String
        public var assetId: String
        public var assetType: String
        public var health: Health

        public init(type: String, assetId: String, assetType: String, health: Health) {
            self.type = type
            self.assetId = assetId
            self.assetType = assetType
            self.health = health
        }
    }

    public struct SceneEventCallCase: Codable, Hashable, Sendable {
        public var type: String
        public var callId: String
        public var tool: String
        public var status: CallStatus

        public init(type: String, callId: String, tool: String, status: CallStatus) {
            self.type = type
            self.callId = callId
            self.tool = tool
            self.status = status
        }
    }

    public enum SceneEvent: Codable, Hashable, Sendable {
        case sync(SceneEventSyncCase)
        case asset(SceneEventAssetCase)
        case health(SceneEventHealthCase)
        case call(SceneEventCallCase)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if tag == "sync", let value = try? SceneEventSyncCase(from: decoder) {
                self = .sync(value)
                return
            }
            if tag == "asset", let value = try? SceneEventAssetCase(from: decoder) {
                self = .asset(value)
                return
            }
            if tag == "health", let value = try? SceneEventHealthCase(from: decoder) {
                self = .health(value)
                return
            }
            if tag == "call", let value = try? SceneEventCallCase(from: decoder) {
                self = .call(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .sync(let value): try value.encode(to: encoder)
            case .asset(let value): try value.encode(to: encoder)
            case .health(let value): try value.encode(to: encoder)
            case .call(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct HealthStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let green = HealthStatus(rawValue: "green")
        public static let yellow = HealthStatus(rawValue: "yellow")
        public static let red = HealthStatus(rawValue: "red")
        public static let unknown = HealthStatus(rawValue: "unknown")
    }

    public struct Health: Codable, Hashable, Sendable {
        public var status: HealthStatus
        public var reason: String

        public init(status: HealthStatus, reason: String) {
            self.status = status
            self.reason = reason
        }
    }

    public struct CallStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let awaitingApproval = CallStatus(rawValue: "awaiting_approval")
        public static let awaitingInput = CallStatus(rawValue: "awaiting_input")
        public static let running = CallStatus(rawValue: "running")
        public static let succeeded = CallStatus(rawValue: "succeeded")
        public static let failed = CallStatus(rawValue: "failed")
        public static let denied = CallStatus(rawValue: "denied")
        public static let interrupted = CallStatus(rawValue: "interrupted")
    }

    public struct MemberRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let owner = MemberRole(rawValue: "owner")
        public static let member = MemberRole(rawValue: "member")
    }

    public struct Member: Codable, Hashable, Sendable {
        public var id: String
        public var name: String
        public var email: String?
        public var role: MemberRole
        public var joinedAt: Date

        public init(id: String, name: String, email: String? = nil, role: MemberRole, joinedAt: Date) {
            self.id = id
            self.name = name
            self.email = email
            self.role = role
            self.joinedAt = joinedAt
        }
    }

    public struct InvitationRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let owner = InvitationRole(rawValue: "owner")
        public static let member = InvitationRole(rawValue: "member")
    }

    public struct Invitation: Codable, Hashable, Sendable {
        public var id: String
        public var role: InvitationRole
        public var email: String?
        public var createdBy: String
        public var expiresAt: Date

        public init(id: String, role: InvitationRole, email: String? = nil, createdBy: String, expiresAt: Date) {
            self.id = id
            self.role = role
            self.email = email
            self.createdBy = createdBy
            self.expiresAt = expiresAt
        }
    }

    public struct NewInvitationRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let owner = NewInvitationRole(rawValue: "owner")
        public static let member = NewInvitationRole(rawValue: "member")
    }

    public struct NewInvitation: Codable, Hashable, Sendable {
        public var id: String
        public var role: NewInvitationRole
        public var email: String?
        public var createdBy: String
        public var expiresAt: Date
        public var url: String

        public init(id: String, role: NewInvitationRole, email: String? = nil, createdBy: String, expiresAt: Date, url: String) {
            self.id = id
            self.role = role
            self.email = email
            self.createdBy = createdBy
            self.expiresAt = expiresAt
            self.url = url
        }
    }

    public struct TokenStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let active = TokenStatus(rawValue: "active")
        public static let expired = TokenStatus(rawValue: "expired")
        public static let revoked = TokenStatus(rawValue: "revoked")
    }

    public struct Token: Codable, Hashable, Sendable {
        public var id: String
        public var sceneId: String
        public var name: String
        public var status: TokenStatus
        public var readOnly: Bool
        public var compact: Bool?
        public var createdBy: String
        public var createdAt: Date
        public var expiresAt: Date?
        public var lastUsedAt: Date?

        public init(id: String, sceneId: String, name: String, status: TokenStatus, readOnly: Bool, compact: Bool? = nil, createdBy: String, createdAt: Date, expiresAt: Date? = nil, lastUsedAt: Date? = nil) {
            self.id = id
            self.sceneId = sceneId
            self.name = name
            self.status = status
            self.readOnly = readOnly
            self.compact = compact
            self.createdBy = createdBy
            self.createdAt = createdAt
            self.expiresAt = expiresAt
            self.lastUsedAt = lastUsedAt
        }
    }

    public struct NewTokenStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let active = NewTokenStatus(rawValue: "active")
        public static let expired = NewTokenStatus(rawValue: "expired")
        public static let revoked = NewTokenStatus(rawValue: "revoked")
    }

    public struct NewToken: Codable, Hashable, Sendable {
        public var id: String
        public var sceneId: String
        public var name: String
        public var status: NewTokenStatus
        public var readOnly: Bool
        public var compact: Bool?
        public var createdBy: String
        public var createdAt: Date
        public var expiresAt: Date?
        public var lastUsedAt: Date?
        public var token: String

        public init(id: String, sceneId: String, name: String, status: NewTokenStatus, readOnly: Bool, compact: Bool? = nil, createdBy: String, createdAt: Date, expiresAt: Date? = nil, lastUsedAt: Date? = nil, token: String) {
            self.id = id
            self.sceneId = sceneId
            self.name = name
            self.status = status
            self.readOnly = readOnly
            self.compact = compact
            self.createdBy = createdBy
            self.createdAt = createdAt
            self.expiresAt = expiresAt
            self.lastUsedAt = lastUsedAt
            self.token = token
        }
    }

    public struct ConsentPreview: Codable, Hashable, Sendable {
        public var clientName: String
        public var publisher: String?
        public var redirectUri: String
        public var isLocal: Bool
        public var problem: String?

        public init(clientName: String, publisher: String? = nil, redirectUri: String, isLocal: Bool, problem: String? = nil) {
            self.clientName = clientName
            self.publisher = publisher
            self.redirectUri = redirectUri
            self.isLocal = isLocal
            self.problem = problem
        }
    }

    public struct ProviderStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let active = ProviderStatus(rawValue: "active")
        public static let comingSoon = ProviderStatus(rawValue: "coming_soon")
    }

    public struct ProviderWebsite: Codable, Hashable, Sendable {
        public var tagline: String?
        public var description: String?
        public var category: String?
        public var useCases: [String]?
        public var `public`: Bool?
        public var docsUrl: String?
        public var notes: [String]?

        public init(tagline: String? = nil, description: String? = nil, category: String? = nil, useCases: [String]? = nil, `public`: Bool? = nil, docsUrl: String? = nil, notes: [String]? = nil) {
            self.tagline = tagline
            self.description = description
            self.category = category
            self.useCases = useCases
            self.`public` = `public`
            self.docsUrl = docsUrl
            self.notes = notes
        }
    }

    public struct ProviderAuthType: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let apiKey = ProviderAuthType(rawValue: "api_key")
        public static let oauth = ProviderAuthType(rawValue: "oauth")
        public static let custom = ProviderAuthType(rawValue: "custom")
        public static let none = ProviderAuthType(rawValue: "none")
        public static let device = ProviderAuthType(rawValue: "device")
    }

    public struct ProviderAuth: Codable, Hashable, Sendable {
        public var type: ProviderAuthType
        public var oauthProvider: String?
        public var scopes: [String]?

        public init(type: ProviderAuthType, oauthProvider: String? = nil, scopes: [String]? = nil) {
            self.type = type
            self.oauthProvider = oauthProvider
            self.scopes = scopes
        }
    }

    public struct ProviderConnectMethodsItem: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let form = ProviderConnectMethodsItem(rawValue: "form")
        public static let oauth = ProviderConnectMethodsItem(rawValue: "oauth")
        public static let deviceCode = ProviderConnectMethodsItem(rawValue: "device_code")
    }

    public struct ProviderReconnectMethodsItem: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let form = ProviderReconnectMethodsItem(rawValue: "form")
        public static let oauth = ProviderReconnectMethodsItem(rawValue: "oauth")
        public static let deviceCode = ProviderReconnectMethodsItem(rawValue: "device_code")
    }

    public struct Provider: Codable, Hashable, Sendable {
        public var id: String
        public var name: String
        public var icon: String
        public var color: String
        public var status: ProviderStatus
        public var logoUrl: String
        public var website: ProviderWebsite?
        public var auth: ProviderAuth
        public var connectMethods: [ProviderConnectMethodsItem]
        public var reconnectMethods: [ProviderReconnectMethodsItem]
        public var requiresConnection: Bool
        public var supportsMultipleConnections: Bool
        public var instructionText: String?
        public var dashboardUrl: String?
        public var hasBrowse: Bool
        public var hasModels: Bool
        public var assetTypes: [AssetType]
        public var tools: [Tool]

        public init(id: String, name: String, icon: String, color: String, status: ProviderStatus, logoUrl: String, website: ProviderWebsite? = nil, auth: ProviderAuth, connectMethods: [ProviderConnectMethodsItem], reconnectMethods: [ProviderReconnectMethodsItem], requiresConnection: Bool, supportsMultipleConnections: Bool, instructionText: String? = nil, dashboardUrl: String? = nil, hasBrowse: Bool, hasModels: Bool, assetTypes: [AssetType], tools: [Tool]) {
            self.id = id
            self.name = name
            self.icon = icon
            self.color = color
            self.status = status
            self.logoUrl = logoUrl
            self.website = website
            self.auth = auth
            self.connectMethods = connectMethods
            self.reconnectMethods = reconnectMethods
            self.requiresConnection = requiresConnection
            self.supportsMultipleConnections = supportsMultipleConnections
            self.instructionText = instructionText
            self.dashboardUrl = dashboardUrl
            self.hasBrowse = hasBrowse
            self.hasModels = hasModels
            self.assetTypes = assetTypes
            self.tools = tools
        }
    }

    public struct AssetTypeScope: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let org = AssetTypeScope(rawValue: "org")
        public static let scene = AssetTypeScope(rawValue: "scene")
    }

    public struct AssetTypeFieldsItem: Codable, Hashable, Sendable {
        public var key: String
        public var label: String
        public var type: String

        public init(key: String, label: String, type: String) {
            self.key = key
            self.label = label
            self.type = type
        }
    }

    public struct AssetTypeCrudCreateMethod: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let form = AssetTypeCrudCreateMethod(rawValue: "form")
        public static let oauth = AssetTypeCrudCreateMethod(rawValue: "oauth")
        public static let deviceCode = AssetTypeCrudCreateMethod(rawValue: "device_code")
    }

    public struct AssetTypeCrudCreate: Codable, Hashable, Sendable {
        public var method: AssetTypeCrudCreateMethod
        public var fields: [FormField]?
        public var buttonLabel: String?
        public var buttonSubtitle: String?

        public init(method: AssetTypeCrudCreateMethod, fields: [FormField]? = nil, buttonLabel: String? = nil, buttonSubtitle: String? = nil) {
            self.method = method
            self.fields = fields
            self.buttonLabel = buttonLabel
            self.buttonSubtitle = buttonSubtitle
        }
    }

    public struct AssetTypeCrudEdit: Codable, Hashable, Sendable {
        public var fields: [FormField]

        public init(fields: [FormField]) {
            self.fields = fields
        }
    }

    public struct AssetTypeCrudDelete: Codable, Hashable, Sendable {
        public var confirm: String?
        public var tool: String?

        public init(confirm: String? = nil, tool: String? = nil) {
            self.confirm = confirm
            self.tool = tool
        }
    }

    public struct AssetTypeCrud: Codable, Hashable, Sendable {
        public var create: AssetTypeCrudCreate?
        public var edit: AssetTypeCrudEdit?
        public var delete: AssetTypeCrudDelete?

        public init(create: AssetTypeCrudCreate? = nil, edit: AssetTypeCrudEdit? = nil, delete: AssetTypeCrudDelete? = nil) {
            self.create = create
            self.edit = edit
            self.delete = delete
        }
    }

    public struct AssetType: Codable, Hashable, Sendable {
        public var id: String
        public var type: String
        public var name: String
        public var namePlural: String
        public var description: String?
        public var icon: String
        public var color: String?
        public var scope: AssetTypeScope
        public var parent: String?
        public var alsoUnder: [String]
        public var hasSearch: Bool
        public var groupByParent: Bool
        public var fields: [AssetTypeFieldsItem]
        public var dashboardUrl: String?
        public var crud: AssetTypeCrud

        public init(id: String, type: String, name: String, namePlural: String, description: String? = nil, icon: String, color: String? = nil, scope: AssetTypeScope, parent: String? = nil, alsoUnder: [String], hasSearch: Bool, groupByParent: Bool, fields: [AssetTypeFieldsItem], dashboardUrl: String? = nil, crud: AssetTypeCrud) {
            self.id = id
            self.type = type
            self.name = name
            self.namePlural = namePlural
            self.description = description
            self.icon = icon
            self.color = color
            self.scope = scope
            self.parent = parent
            self.alsoUnder = alsoUnder
            self.hasSearch = hasSearch
            self.groupByParent = groupByParent
            self.fields = fields
            self.dashboardUrl = dashboardUrl
            self.crud = crud
        }
    }

    public struct FormFieldTypeKind: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let text = FormFieldTypeKind(rawValue: "text")
        public static let multiline = FormFieldTypeKind(rawValue: "multiline")
        public static let secret = FormFieldTypeKind(rawValue: "secret")
        public static let url = FormFieldTypeKind(rawValue: "url")
        public static let number = FormFieldTypeKind(rawValue: "number")
        public static let toggle = FormFieldTypeKind(rawValue: "toggle")
        public static let select = FormFieldTypeKind(rawValue: "select")
        public static let asset = FormFieldTypeKind(rawValue: "asset")
        public static let file = FormFieldTypeKind(rawValue: "file")
    }

    public struct FormFieldTypeOptionsItem: Codable, Hashable, Sendable {
        public var value: String
        public var label: String

        public init(value: String, label: String) {
            self.value = value
            self.label = label
        }
    }

    public struct FormFieldType: Codable, Hashable, Sendable {
        public var kind: FormFieldTypeKind
        public var assetType: String?
        public var placeholder: String?
        public var multiline: Bool?
        public var min: Double?
        public var max: Double?
        public var integer: Bool?
        public var options: [FormFieldTypeOptionsItem]?

        public init(kind: FormFieldTypeKind, assetType: String? = nil, placeholder: String? = nil, multiline: Bool? = nil, min: Double? = nil, max: Double? = nil, integer: Bool? = nil, options: [FormFieldTypeOptionsItem]? = nil) {
            self.kind = kind
            self.assetType = assetType
            self.placeholder = placeholder
            self.multiline = multiline
            self.min = min
            self.max = max
            self.integer = integer
            self.options = options
        }
    }

    public struct FormField: Codable, Hashable, Sendable {
        public var id: String
        public var label: String
        public var description: String?
        public var required: Bool?
        public var `default`: JSONValue?
        public var type: FormFieldType

        public init(id: String, label: String, description: String? = nil, required: Bool? = nil, `default`: JSONValue? = nil, type: FormFieldType) {
            self.id = id
            self.label = label
            self.description = description
            self.required = required
            self.`default` = `default`
            self.type = type
        }
    }

    public struct Tool: Codable, Hashable, Sendable {
        public var name: String
        public var title: String?
        public var description: String
        public var inputSchema: [String: JSONValue]
        public var readOnly: Bool
        public var requiresApproval: Bool

        public init(name: String, title: String? = nil, description: String, inputSchema: [String: JSONValue], readOnly: Bool, requiresApproval: Bool) {
            self.name = name
            self.title = title
            self.description = description
            self.inputSchema = inputSchema
            self.readOnly = readOnly
            self.requiresApproval = requiresApproval
        }
    }

    public struct AuthorizationMethod: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let oauth = AuthorizationMethod(rawValue: "oauth")
        public static let deviceCode = AuthorizationMethod(rawValue: "device_code")
    }

    public struct AuthorizationStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let pending = AuthorizationStatus(rawValue: "pending")
        public static let connected = AuthorizationStatus(rawValue: "connected")
        public static let failed = AuthorizationStatus(rawValue: "failed")
    }

    public struct Authorization: Codable, Hashable, Sendable {
        public var type: String
        public var id: String
        public var sceneId: String
        public var provider: String
        public var method: AuthorizationMethod
        public var status: AuthorizationStatus
        public var authorizationUrl: String?
        public var userCode: String?
        public var verificationUrl: String?
        public var verificationUrlComplete: String?
        public var intervalSeconds: Int?
        public var expiresAt: Date
        public var asset: Asset?
        public var error: ErrorBody?
        public var shareWith: String?

        public init(type: String, id: String, sceneId: String, provider: String, method: AuthorizationMethod, status: AuthorizationStatus, authorizationUrl: String? = nil, userCode: String? = nil, verificationUrl: String? = nil, verificationUrlComplete: String? = nil, intervalSeconds: Int? = nil, expiresAt: Date, asset: Asset? = nil, error: ErrorBody? = nil, shareWith: String? = nil) {
            self.type = type
            self.id = id
            self.sceneId = sceneId
            self.provider = provider
            self.method = method
            self.status = status
            self.authorizationUrl = authorizationUrl
            self.userCode = userCode
            self.verificationUrl = verificationUrl
            self.verificationUrlComplete = verificationUrlComplete
            self.intervalSeconds = intervalSeconds
            self.expiresAt = expiresAt
            self.asset = asset
            self.error = error
            self.shareWith = shareWith
        }
    }

    public struct Asset: Codable, Hashable, Sendable {
        public var id: String
        public var sceneId: String
        public var provider: String
        public var type: String
        public var name: String
        public var description: String?
        public var externalId: String
        public var accountId: String?
        public var parentId: String?
        public var fields: [String: JSONValue]
        public var secretFields: [String]
        public var available: Bool
        public var signedIn: Bool
        public var needsReconnect: Bool
        public var display: Display
        public var actions: [Action]
        public var health: Health?
        public var preview: [String: JSONValue]?
        public var freshness: Freshness?
        public var removal: Removal?
        public var createdAt: Date
        public var updatedAt: Date

        public init(id: String, sceneId: String, provider: String, type: String, name: String, description: String? = nil, externalId: String, accountId: String? = nil, parentId: String? = nil, fields: [String: JSONValue], secretFields: [String], available: Bool, signedIn: Bool, needsReconnect: Bool, display: Display, actions: [Action], health: Health? = nil, preview: [String: JSONValue]? = nil, freshness: Freshness? = nil, removal: Removal? = nil, createdAt: Date, updatedAt: Date) {
            self.id = id
            self.sceneId = sceneId
            self.provider = provider
            self.type = type
            self.name = name
            self.description = description
            self.externalId = externalId
            self.accountId = accountId
            self.parentId = parentId
            self.fields = fields
            self.secretFields = secretFields
            self.available = available
            self.signedIn = signedIn
            self.needsReconnect = needsReconnect
            self.display = display
            self.actions = actions
            self.health = health
            self.preview = preview
            self.freshness = freshness
            self.removal = removal
            self.createdAt = createdAt
            self.updatedAt = updatedAt
        }
    }

    public struct DisplayCard: Codable, Hashable, Sendable {
        public var title: String
        public var subtitle: String?
        public var body: String?

        public init(title: String, subtitle: String? = nil, body: String? = nil) {
            self.title = title
            self.subtitle = subtitle
            self.body = body
        }
    }

    public struct DisplayFieldsItem: Codable, Hashable, Sendable {
        public var key: String
        public var label: String
        public var type: String
        public var value: String

        public init(key: String, label: String, type: String, value: String) {
            self.key = key
            self.label = label
            self.type = type
            self.value = value
        }
    }

    /// What to draw, with the provider's templates filled in.
    public struct Display: Codable, Hashable, Sendable {
        public var title: String
        public var subtitle: String?
        public var card: DisplayCard
        public var fields: [DisplayFieldsItem]

        public init(title: String, subtitle: String? = nil, card: DisplayCard, fields: [DisplayFieldsItem]) {
            self.title = title
            self.subtitle = subtitle
            self.card = card
            self.fields = fields
        }
    }

    /// With a url, open it. Without, call runAction.
    public struct Action: Codable, Hashable, Sendable {
        public var id: String
        public var label: String
        public var icon: String?
        public var confirm: String?
        public var url: String?

        public init(id: String, label: String, icon: String? = nil, confirm: String? = nil, url: String? = nil) {
            self.id = id
            self.label = label
            self.icon = icon
            self.confirm = confirm
            self.url = url
        }
    }

    /// How current health and preview are. Stale means that the last fetch failed.
    public struct Freshness: Codable, Hashable, Sendable {
        public var fetchedAt: Date?
        public var ageSeconds: Int?
        public var stale: Bool
        public var error: ErrorBody?

        public init(fetchedAt: Date? = nil, ageSeconds: Int? = nil, stale: Bool, error: ErrorBody? = nil) {
            self.fetchedAt = fetchedAt
            self.ageSeconds = ageSeconds
            self.stale = stale
            self.error = error
        }
    }

    public struct RemovalAssetsItem: Codable, Hashable, Sendable {
        public var sceneId: String
        public var sceneName: String
        public var type: String
        public var count: Int

        public init(sceneId: String, sceneName: String, type: String, count: Int) {
            self.sceneId = sceneId
            self.sceneName = sceneName
            self.type = type
            self.count = count
        }
    }

    /// What is removed when an asset is deleted.
    public struct Removal: Codable, Hashable, Sendable {
        public var confirm: String
        public var consequences: [String]
        public var deletesAtService: Bool
        public var assets: [RemovalAssetsItem]
        public var chats: Int
        public var waitingCalls: Int
        public var revokesGrant: Bool

        public init(confirm: String, consequences: [String], deletesAtService: Bool, assets: [RemovalAssetsItem], chats: Int, waitingCalls: Int, revokesGrant: Bool) {
            self.confirm = confirm
            self.consequences = consequences
            self.deletesAtService = deletesAtService
            self.assets = assets
            self.chats = chats
            self.waitingCalls = waitingCalls
            self.revokesGrant = revokesGrant
        }
    }

    public struct BrowsePageGroupsItem: Codable, Hashable, Sendable {
        public var parentId: String?
        public var accountId: String?
        public var name: String
        public var count: Int

        public init(parentId: String? = nil, accountId: String? = nil, name: String, count: Int) {
            self.parentId = parentId
            self.accountId = accountId
            self.name = name
            self.count = count
        }
    }

    public struct BrowsePageAccountsItem: Codable, Hashable, Sendable {
        public var id: String
        public var name: String

        public init(id: String, name: String) {
            self.id = id
            self.name = name
        }
    }

    public struct BrowsePage: Codable, Hashable, Sendable {
        public var items: [BrowseItem]
        public var groups: [BrowsePageGroupsItem]?
        public var accounts: [BrowsePageAccountsItem]
        public var needsConnection: Bool
        public var message: String?
        public var error: String?
        public var nextCursor: String?

        public init(items: [BrowseItem], groups: [BrowsePageGroupsItem]? = nil, accounts: [BrowsePageAccountsItem], needsConnection: Bool, message: String? = nil, error: String? = nil, nextCursor: String? = nil) {
            self.items = items
            self.groups = groups
            self.accounts = accounts
            self.needsConnection = needsConnection
            self.message = message
            self.error = error
            self.nextCursor = nextCursor
        }
    }

    /// It has an assetId once it is pinned.
    public struct BrowseItem: Codable, Hashable, Sendable {
        public var id: String
        public var type: String
        public var name: String
        public var description: String?
        public var accountId: String?
        public var parentId: String?
        public var parentName: String?
        public var metadata: [String: JSONValue]?
        public var assetId: String?
        public var display: Display

        public init(id: String, type: String, name: String, description: String? = nil, accountId: String? = nil, parentId: String? = nil, parentName: String? = nil, metadata: [String: JSONValue]? = nil, assetId: String? = nil, display: Display) {
            self.id = id
            self.type = type
            self.name = name
            self.description = description
            self.accountId = accountId
            self.parentId = parentId
            self.parentName = parentName
            self.metadata = metadata
            self.assetId = assetId
            self.display = display
        }
    }

    public struct OAuthAppSource: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let organisation = OAuthAppSource(rawValue: "organisation")
        public static let environment = OAuthAppSource(rawValue: "environment")
    }

    public struct OAuthApp: Codable, Hashable, Sendable {
        public var provider: String
        public var name: String
        public var source: OAuthAppSource?
        public var clientId: String?
        public var hasSecret: Bool
        public var redirectUri: String
        public var instructions: String
        public var setupUrl: String?
        public var setupHint: String?

        public init(provider: String, name: String, source: OAuthAppSource? = nil, clientId: String? = nil, hasSecret: Bool, redirectUri: String, instructions: String, setupUrl: String? = nil, setupHint: String? = nil) {
            self.provider = provider
            self.name = name
            self.source = source
            self.clientId = clientId
            self.hasSecret = hasSecret
            self.redirectUri = redirectUri
            self.instructions = instructions
            self.setupUrl = setupUrl
            self.setupHint = setupHint
        }
    }

    public struct CallCallerKind: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let person = CallCallerKind(rawValue: "person")
        public static let agent = CallCallerKind(rawValue: "agent")
        public static let chat = CallCallerKind(rawValue: "chat")
    }

    public struct CallCaller: Codable, Hashable, Sendable {
        public var kind: CallCallerKind
        public var id: String

        public init(kind: CallCallerKind, id: String) {
            self.kind = kind
            self.id = id
        }
    }

    public struct CallAssetsItem: Codable, Hashable, Sendable {
        public var id: String
        public var type: String
        public var name: String

        public init(id: String, type: String, name: String) {
            self.id = id
            self.type = type
            self.name = name
        }
    }

    public struct CallToolChange: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let unaccepted = CallToolChange(rawValue: "unaccepted")
        public static let allowWithdrawn = CallToolChange(rawValue: "allow_withdrawn")
    }

    public struct Call: Codable, Hashable, Sendable {
        public var id: String
        public var sceneId: String
        public var provider: String
        public var tool: String
        public var readOnly: Bool
        public var status: CallStatus
        public var caller: CallCaller
        public var accountId: String?
        public var accountName: String?
        public var input: JSONValue?
        public var assets: [CallAssetsItem]
        public var result: ToolResult?
        public var error: ErrorBody?
        public var question: Question?
        public var hasScreenshot: Bool?
        public var toolChange: CallToolChange?
        public var expiresAt: Date?
        public var toolCallId: String?
        public var decidedBy: String?
        public var createdAt: Date
        public var finishedAt: Date?
        public var durationMs: Int?

        public init(id: String, sceneId: String, provider: String, tool: String, readOnly: Bool, status: CallStatus, caller: CallCaller, accountId: String? = nil, accountName: String? = nil, input: JSONValue? = nil, assets: [CallAssetsItem], result: ToolResult? = nil, error: ErrorBody? = nil, question: Question? = nil, hasScreenshot: Bool? = nil, toolChange: CallToolChange? = nil, expiresAt: Date? = nil, toolCallId: String? = nil, decidedBy: String? = nil, createdAt: Date, finishedAt: Date? = nil, durationMs: Int? = nil) {
            self.id = id
            self.sceneId = sceneId
            self.provider = provider
            self.tool = tool
            self.readOnly = readOnly
            self.status = status
            self.caller = caller
            self.accountId = accountId
            self.accountName = accountName
            self.input = input
            self.assets = assets
            self.result = result
            self.error = error
            self.question = question
            self.hasScreenshot = hasScreenshot
            self.toolChange = toolChange
            self.expiresAt = expiresAt
            self.toolCallId = toolCallId
            self.decidedBy = decidedBy
            self.createdAt = createdAt
            self.finishedAt = finishedAt
            self.durationMs = durationMs
        }
    }

    public struct ToolResultContentItemTextCase: Codable, Hashable, Sendable {
        public var type: String
        public var text: String

        public init(type: String, text: String) {
            self.type = type
            self.text = text
        }
    }

    public struct ToolResultContentItemImageCase: Codable, Hashable, Sendable {
        public var type: String
        public var data: String
        public var mimeType: String

        public init(type: String, data: String, mimeType: String) {
            self.type = type
            self.data = data
            self.mimeType = mimeType
        }
    }

    public struct ToolResultContentItemAudioCase: Codable, Hashable, Sendable {
        public var type: String
        public var data: String
        public var mimeType: String

        public init(type: String, data: String, mimeType: String) {
            self.type = type
            self.data = data
            self.mimeType = mimeType
        }
    }

    public enum ToolResultContentItemResourceCaseResource: Codable, Hashable, Sendable {
        case textResource(TextResource)
        case blobResource(BlobResource)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if let value = try? TextResource(from: decoder) {
                self = .textResource(value)
                return
            }
            if let value = try? BlobResource(from: decoder) {
                self = .blobResource(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .textResource(let value): try value.encode(to: encoder)
            case .blobResource(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct ToolResultContentItemResourceCase: Codable, Hashable, Sendable {
        public var type: String
        public var resource: ToolResultContentItemResourceCaseResource

        public init(type: String, resource: ToolResultContentItemResourceCaseResource) {
            self.type = type
            self.resource = resource
        }
    }

    public enum ToolResultContentItem: Codable, Hashable, Sendable {
        case text(ToolResultContentItemTextCase)
        case image(ToolResultContentItemImageCase)
        case audio(ToolResultContentItemAudioCase)
        case resource(ToolResultContentItemResourceCase)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if tag == "text", let value = try? ToolResultContentItemTextCase(from: decoder) {
                self = .text(value)
                return
            }
            if tag == "image", let value = try? ToolResultContentItemImageCase(from: decoder) {
                self = .image(value)
                return
            }
            if tag == "audio", let value = try? ToolResultContentItemAudioCase(from: decoder) {
                self = .audio(value)
                return
            }
            if tag == "resource", let value = try? ToolResultContentItemResourceCase(from: decoder) {
                self = .resource(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .text(let value): try value.encode(to: encoder)
            case .image(let value): try value.encode(to: encoder)
            case .audio(let value): try value.encode(to: encoder)
            case .resource(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct ToolResult: Codable, Hashable, Sendable {
        public var content: [ToolResultContentItem]
        public var isError: Bool?

        public init(content: [ToolResultContentItem], isError: Bool? = nil) {
            self.content = content
            self.isError = isError
        }
    }

    public struct TextResource: Codable, Hashable, Sendable {
        public var uri: String
        public var mimeType: String?
        public var text: String

        public init(uri: String, mimeType: String? = nil, text: String) {
            self.uri = uri
            self.mimeType = mimeType
            self.text = text
        }
    }

    public struct BlobResource: Codable, Hashable, Sendable {
        public var uri: String
        public var mimeType: String?
        public var blob: String

        public init(uri: String, mimeType: String? = nil, blob: String) {
            self.uri = uri
            self.mimeType = mimeType
            self.blob = blob
        }
    }

    public struct QuestionKind: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let choice = QuestionKind(rawValue: "choice")
        public static let text = QuestionKind(rawValue: "text")
        public static let code = QuestionKind(rawValue: "code")
        public static let confirm = QuestionKind(rawValue: "confirm")
        public static let task = QuestionKind(rawValue: "task")
    }

    public struct QuestionOptionsItem: Codable, Hashable, Sendable {
        public var value: String
        public var label: String

        public init(value: String, label: String) {
            self.value = value
            self.label = label
        }
    }

    public struct QuestionLinksItem: Codable, Hashable, Sendable {
        public var label: String
        public var url: String
        public var copy: String?

        public init(label: String, url: String, copy: String? = nil) {
            self.label = label
            self.url = url
            self.copy = copy
        }
    }

    public struct Question: Codable, Hashable, Sendable {
        public var id: String
        public var kind: QuestionKind
        public var message: String
        public var options: [QuestionOptionsItem]?
        public var links: [QuestionLinksItem]?
        public var hasScreen: Bool?

        public init(id: String, kind: QuestionKind, message: String, options: [QuestionOptionsItem]? = nil, links: [QuestionLinksItem]? = nil, hasScreen: Bool? = nil) {
            self.id = id
            self.kind = kind
            self.message = message
            self.options = options
            self.links = links
            self.hasScreen = hasScreen
        }
    }

    public struct StoredFile: Codable, Hashable, Sendable {
        public var id: String
        public var bytes: Int

        public init(id: String, bytes: Int) {
            self.id = id
            self.bytes = bytes
        }
    }

    public struct DeviceEventReadyCase: Codable, Hashable, Sendable {
        public var type: String
        public var deviceId: String

        public init(type: String, deviceId: String) {
            self.type = type
            self.deviceId = deviceId
        }
    }

    public struct DeviceEventCallCase: Codable, Hashable, Sendable {
        public var type: String
        public var callId: String
        public var tool: String
        public var input: [String: JSONValue]
        public var expiresAt: Date

        public init(type: String, callId: String, tool: String, input: [String: JSONValue], expiresAt: Date) {
            self.type = type
            self.callId = callId
            self.tool = tool
            self.input = input
            self.expiresAt = expiresAt
        }
    }

    public enum DeviceEvent: Codable, Hashable, Sendable {
        case ready(DeviceEventReadyCase)
        case call(DeviceEventCallCase)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if tag == "ready", let value = try? DeviceEventReadyCase(from: decoder) {
                self = .ready(value)
                return
            }
            if tag == "call", let value = try? DeviceEventCallCase(from: decoder) {
                self = .call(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .ready(let value): try value.encode(to: encoder)
            case .call(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public enum ToolListItem: Codable, Hashable, Sendable {
        case sceneTool(SceneTool)
        case openAiTool(OpenAiTool)
        case anthropicTool(AnthropicTool)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if let value = try? SceneTool(from: decoder) {
                self = .sceneTool(value)
                return
            }
            if tag == "function", let value = try? OpenAiTool(from: decoder) {
                self = .openAiTool(value)
                return
            }
            if let value = try? AnthropicTool(from: decoder) {
                self = .anthropicTool(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .sceneTool(let value): try value.encode(to: encoder)
            case .openAiTool(let value): try value.encode(to: encoder)
            case .anthropicTool(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct ToolListFailuresItem: Codable, Hashable, Sendable {
        public var provider: String
        public var accountId: String?
        public var accountName: String?
        public var tool: String?
        public var error: ErrorBody

        public init(provider: String, accountId: String? = nil, accountName: String? = nil, tool: String? = nil, error: ErrorBody) {
            self.provider = provider
            self.accountId = accountId
            self.accountName = accountName
            self.tool = tool
            self.error = error
        }
    }

    public struct ToolList: Codable, Hashable, Sendable {
        public var items: [ToolListItem]
        public var context: String
        public var failures: [ToolListFailuresItem]

        public init(items: [ToolListItem], context: String, failures: [ToolListFailuresItem]) {
            self.items = items
            self.context = context
            self.failures = failures
        }
    }

    public struct SceneTool: Codable, Hashable, Sendable {
        public var name: String
        public var title: String?
        public var description: String
        public var inputSchema: [String: JSONValue]
        public var readOnly: Bool
        public var requiresApproval: Bool
        public var provider: String
        public var policy: Decision

        public init(name: String, title: String? = nil, description: String, inputSchema: [String: JSONValue], readOnly: Bool, requiresApproval: Bool, provider: String, policy: Decision) {
            self.name = name
            self.title = title
            self.description = description
            self.inputSchema = inputSchema
            self.readOnly = readOnly
            self.requiresApproval = requiresApproval
            self.provider = provider
            self.policy = policy
        }
    }

    public struct Decision: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let allow = Decision(rawValue: "allow")
        public static let ask = Decision(rawValue: "ask")
        public static let deny = Decision(rawValue: "deny")
    }

    public struct OpenAiToolFunction: Codable, Hashable, Sendable {
        public var name: String
        public var description: String
        public var parameters: [String: JSONValue]

        public init(name: String, description: String, parameters: [String: JSONValue]) {
            self.name = name
            self.description = description
            self.parameters = parameters
        }
    }

    public struct OpenAiTool: Codable, Hashable, Sendable {
        public var type: String
        public var function: OpenAiToolFunction

        public init(type: String, function: OpenAiToolFunction) {
            self.type = type
            self.function = function
        }
    }

    public struct AnthropicTool: Codable, Hashable, Sendable {
        public var name: String
        public var description: String
        public var input_schema: [String: JSONValue]

        public init(name: String, description: String, input_schema: [String: JSONValue]) {
            self.name = name
            self.description = description
            self.input_schema = input_schema
        }
    }

    public struct ChangedToolList: Codable, Hashable, Sendable {
        public var items: [ChangedTool]

        public init(items: [ChangedTool]) {
            self.items = items
        }
    }

    public struct ChangedTool: Codable, Hashable, Sendable {
        public var id: String
        public var tool: String
        public var accountId: String
        public var accountName: String
        public var before: ToolVersion
        public var after: ToolVersion

        public init(id: String, tool: String, accountId: String, accountName: String, before: ToolVersion, after: ToolVersion) {
            self.id = id
            self.tool = tool
            self.accountId = accountId
            self.accountName = accountName
            self.before = before
            self.after = after
        }
    }

    public struct ToolVersion: Codable, Hashable, Sendable {
        public var title: String?
        public var description: String
        public var inputSchema: [String: JSONValue]
        public var readOnly: Bool
        public var requiresApproval: Bool
        public var destructive: Bool?

        public init(title: String? = nil, description: String, inputSchema: [String: JSONValue], readOnly: Bool, requiresApproval: Bool, destructive: Bool? = nil) {
            self.title = title
            self.description = description
            self.inputSchema = inputSchema
            self.readOnly = readOnly
            self.requiresApproval = requiresApproval
            self.destructive = destructive
        }
    }

    public struct Policy: Codable, Hashable, Sendable {
        public var items: [PolicyRule]
        public var pinnedOnly: [String]
        public var withdrawn: [ToolChange]?

        public init(items: [PolicyRule], pinnedOnly: [String], withdrawn: [ToolChange]? = nil) {
            self.items = items
            self.pinnedOnly = pinnedOnly
            self.withdrawn = withdrawn
        }
    }

    public struct PolicyRule: Codable, Hashable, Sendable {
        public var provider: String?
        public var tool: String?
        public var decision: RuleDecision

        public init(provider: String? = nil, tool: String? = nil, decision: RuleDecision) {
            self.provider = provider
            self.tool = tool
            self.decision = decision
        }
    }

    public struct RuleDecision: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let allow = RuleDecision(rawValue: "allow")
        public static let ask = RuleDecision(rawValue: "ask")
        public static let deny = RuleDecision(rawValue: "deny")
        public static let askWrites = RuleDecision(rawValue: "ask_writes")
    }

    public struct ToolChange: Codable, Hashable, Sendable {
        public var tool: String
        public var allowed: ToolWording
        public var current: ToolWording

        public init(tool: String, allowed: ToolWording, current: ToolWording) {
            self.tool = tool
            self.allowed = allowed
            self.current = current
        }
    }

    public struct ToolWording: Codable, Hashable, Sendable {
        public var description: String
        public var inputSchema: [String: JSONValue]

        public init(description: String, inputSchema: [String: JSONValue]) {
            self.description = description
            self.inputSchema = inputSchema
        }
    }

    public struct CallStatsBucketsItem: Codable, Hashable, Sendable {
        public var start: Date
        public var count: Int
        public var failed: Int
        public var medianMs: Int?
        public var p95Ms: Int?

        public init(start: Date, count: Int, failed: Int, medianMs: Int? = nil, p95Ms: Int? = nil) {
            self.start = start
            self.count = count
            self.failed = failed
            self.medianMs = medianMs
            self.p95Ms = p95Ms
        }
    }

    public struct CallStatsTotal: Codable, Hashable, Sendable {
        public var count: Int
        public var failed: Int
        public var medianMs: Int?
        public var p95Ms: Int?

        public init(count: Int, failed: Int, medianMs: Int? = nil, p95Ms: Int? = nil) {
            self.count = count
            self.failed = failed
            self.medianMs = medianMs
            self.p95Ms = p95Ms
        }
    }

    public struct CallStats: Codable, Hashable, Sendable {
        public var bucketSeconds: Int
        public var buckets: [CallStatsBucketsItem]
        public var total: CallStatsTotal
        public var partial: Bool

        public init(bucketSeconds: Int, buckets: [CallStatsBucketsItem], total: CallStatsTotal, partial: Bool) {
            self.bucketSeconds = bucketSeconds
            self.buckets = buckets
            self.total = total
            self.partial = partial
        }
    }

    public struct OutputPage: Codable, Hashable, Sendable {
        public var text: String
        public var length: Int
        public var nextOffset: Int?

        public init(text: String, length: Int, nextOffset: Int? = nil) {
            self.text = text
            self.length = length
            self.nextOffset = nextOffset
        }
    }

    public struct ScreenFrameOptionsItem: Codable, Hashable, Sendable {
        public var label: String
        public var isSelected: Bool

        public init(label: String, isSelected: Bool) {
            self.label = label
            self.isSelected = isSelected
        }
    }

    public struct ScreenFrame: Codable, Hashable, Sendable {
        public var version: String
        public var image: String?
        public var width: Int
        public var height: Int
        public var location: String
        public var dialog: String?
        public var options: [ScreenFrameOptionsItem]?

        public init(version: String, image: String? = nil, width: Int, height: Int, location: String, dialog: String? = nil, options: [ScreenFrameOptionsItem]? = nil) {
            self.version = version
            self.image = image
            self.width = width
            self.height = height
            self.location = location
            self.dialog = dialog
            self.options = options
        }
    }

    public struct ScreenInputClickCase: Codable, Hashable, Sendable {
        public var type: String
        public var x: Double
        public var y: Double

        public init(type: String, x: Double, y: Double) {
            self.type = type
            self.x = x
            self.y = y
        }
    }

    public struct ScreenInputDragCase: Codable, Hashable, Sendable {
        public var type: String
        public var x: Double
        public var y: Double
        public var toX: Double
        public var toY: Double

        public init(type: String, x: Double, y: Double, toX: Double, toY: Double) {
            self.type = type
            self.x = x
            self.y = y
            self.toX = toX
            self.toY = toY
        }
    }

    public struct ScreenInputScrollCase: Codable, Hashable, Sendable {
        public var type: String
        public var x: Double
        public var y: Double
        public var deltaX: Double
        public var deltaY: Double

        public init(type: String, x: Double, y: Double, deltaX: Double, deltaY: Double) {
            self.type = type
            self.x = x
            self.y = y
            self.deltaX = deltaX
            self.deltaY = deltaY
        }
    }

    public struct ScreenInputTextCase: Codable, Hashable, Sendable {
        public var type: String
        public var text: String

        public init(type: String, text: String) {
            self.type = type
            self.text = text
        }
    }

    public struct ScreenInputKeyCaseKey: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let enter = ScreenInputKeyCaseKey(rawValue: "Enter")
        public static let tab = ScreenInputKeyCaseKey(rawValue: "Tab")
        public static let shiftTab = ScreenInputKeyCaseKey(rawValue: "Shift+Tab")
        public static let escape = ScreenInputKeyCaseKey(rawValue: "Escape")
        public static let backspace = ScreenInputKeyCaseKey(rawValue: "Backspace")
        public static let delete = ScreenInputKeyCaseKey(rawValue: "Delete")
        public static let arrowUp = ScreenInputKeyCaseKey(rawValue: "ArrowUp")
        public static let arrowDown = ScreenInputKeyCaseKey(rawValue: "ArrowDown")
        public static let arrowLeft = ScreenInputKeyCaseKey(rawValue: "ArrowLeft")
        public static let arrowRight = ScreenInputKeyCaseKey(rawValue: "ArrowRight")
        public static let home = ScreenInputKeyCaseKey(rawValue: "Home")
        public static let end = ScreenInputKeyCaseKey(rawValue: "End")
        public static let pageUp = ScreenInputKeyCaseKey(rawValue: "PageUp")
        public static let pageDown = ScreenInputKeyCaseKey(rawValue: "PageDown")
        public static let controlA = ScreenInputKeyCaseKey(rawValue: "Control+a")
    }

    public struct ScreenInputKeyCase: Codable, Hashable, Sendable {
        public var type: String
        public var key: ScreenInputKeyCaseKey

        public init(type: String, key: ScreenInputKeyCaseKey) {
            self.type = type
            self.key = key
        }
    }

    public struct ScreenInputChooseCase: Codable, Hashable, Sendable {
        public var type: String
        public var index: Int

        public init(type: String, index: Int) {
            self.type = type
            self.index = index
        }
    }

    public struct ScreenInputDialogCase: Codable, Hashable, Sendable {
        public var type: String
        public var accept: Bool

        public init(type: String, accept: Bool) {
            self.type = type
            self.accept = accept
        }
    }

    public struct ScreenInputResizeCase: Codable, Hashable, Sendable {
        public var type: String
        public var width: Int
        public var height: Int

        public init(type: String, width: Int, height: Int) {
            self.type = type
            self.width = width
            self.height = height
        }
    }

    public struct ScreenInputBackCase: Codable, Hashable, Sendable {
        public var type: String

        public init(type: String) {
            self.type = type
        }
    }

    public enum ScreenInput: Codable, Hashable, Sendable {
        case click(ScreenInputClickCase)
        case drag(ScreenInputDragCase)
        case scroll(ScreenInputScrollCase)
        case text(ScreenInputTextCase)
        case key(ScreenInputKeyCase)
        case choose(ScreenInputChooseCase)
        case dialog(ScreenInputDialogCase)
        case resize(ScreenInputResizeCase)
        case back(ScreenInputBackCase)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if tag == "click", let value = try? ScreenInputClickCase(from: decoder) {
                self = .click(value)
                return
            }
            if tag == "drag", let value = try? ScreenInputDragCase(from: decoder) {
                self = .drag(value)
                return
            }
            if tag == "scroll", let value = try? ScreenInputScrollCase(from: decoder) {
                self = .scroll(value)
                return
            }
            if tag == "text", let value = try? ScreenInputTextCase(from: decoder) {
                self = .text(value)
                return
            }
            if tag == "key", let value = try? ScreenInputKeyCase(from: decoder) {
                self = .key(value)
                return
            }
            if tag == "choose", let value = try? ScreenInputChooseCase(from: decoder) {
                self = .choose(value)
                return
            }
            if tag == "dialog", let value = try? ScreenInputDialogCase(from: decoder) {
                self = .dialog(value)
                return
            }
            if tag == "resize", let value = try? ScreenInputResizeCase(from: decoder) {
                self = .resize(value)
                return
            }
            if tag == "back", let value = try? ScreenInputBackCase(from: decoder) {
                self = .back(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .click(let value): try value.encode(to: encoder)
            case .drag(let value): try value.encode(to: encoder)
            case .scroll(let value): try value.encode(to: encoder)
            case .text(let value): try value.encode(to: encoder)
            case .key(let value): try value.encode(to: encoder)
            case .choose(let value): try value.encode(to: encoder)
            case .dialog(let value): try value.encode(to: encoder)
            case .resize(let value): try value.encode(to: encoder)
            case .back(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct ChatSummaryStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let idle = ChatSummaryStatus(rawValue: "idle")
        public static let running = ChatSummaryStatus(rawValue: "running")
        public static let waiting = ChatSummaryStatus(rawValue: "waiting")
    }

    public struct ChatSummary: Codable, Hashable, Sendable {
        public var id: String
        public var sceneId: String
        public var title: String?
        public var model: String
        public var accountId: String?
        public var status: ChatSummaryStatus
        public var usage: TokenUsage
        public var createdBy: String
        public var createdAt: Date
        public var updatedAt: Date

        public init(id: String, sceneId: String, title: String? = nil, model: String, accountId: String? = nil, status: ChatSummaryStatus, usage: TokenUsage, createdBy: String, createdAt: Date, updatedAt: Date) {
            self.id = id
            self.sceneId = sceneId
            self.title = title
            self.model = model
            self.accountId = accountId
            self.status = status
            self.usage = usage
            self.createdBy = createdBy
            self.createdAt = createdAt
            self.updatedAt = updatedAt
        }
    }

    public struct TokenUsage: Codable, Hashable, Sendable {
        public var inputTokens: Int
        public var outputTokens: Int
        public var cacheReadTokens: Int
        public var cacheWriteTokens: Int
        public var reasoningTokens: Int

        public init(inputTokens: Int, outputTokens: Int, cacheReadTokens: Int, cacheWriteTokens: Int, reasoningTokens: Int) {
            self.inputTokens = inputTokens
            self.outputTokens = outputTokens
            self.cacheReadTokens = cacheReadTokens
            self.cacheWriteTokens = cacheWriteTokens
            self.reasoningTokens = reasoningTokens
        }
    }

    public struct ChatStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let idle = ChatStatus(rawValue: "idle")
        public static let running = ChatStatus(rawValue: "running")
        public static let waiting = ChatStatus(rawValue: "waiting")
    }

    public struct Chat: Codable, Hashable, Sendable {
        public var id: String
        public var sceneId: String
        public var title: String?
        public var model: String
        public var accountId: String?
        public var status: ChatStatus
        public var usage: TokenUsage
        public var createdBy: String
        public var createdAt: Date
        public var updatedAt: Date
        public var lastEventId: Int
        public var turnEventId: Int
        public var messages: [Message]
        public var waitingCalls: [Call]
        public var nextCursor: String?

        public init(id: String, sceneId: String, title: String? = nil, model: String, accountId: String? = nil, status: ChatStatus, usage: TokenUsage, createdBy: String, createdAt: Date, updatedAt: Date, lastEventId: Int, turnEventId: Int, messages: [Message], waitingCalls: [Call], nextCursor: String? = nil) {
            self.id = id
            self.sceneId = sceneId
            self.title = title
            self.model = model
            self.accountId = accountId
            self.status = status
            self.usage = usage
            self.createdBy = createdBy
            self.createdAt = createdAt
            self.updatedAt = updatedAt
            self.lastEventId = lastEventId
            self.turnEventId = turnEventId
            self.messages = messages
            self.waitingCalls = waitingCalls
            self.nextCursor = nextCursor
        }
    }

    public struct MessageRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let user = MessageRole(rawValue: "user")
        public static let assistant = MessageRole(rawValue: "assistant")
        public static let tool = MessageRole(rawValue: "tool")
    }

    public struct Message: Codable, Hashable, Sendable {
        public var id: String
        public var role: MessageRole
        public var text: String
        public var parts: [MessagePart]
        public var queued: Bool
        public var model: String?
        public var usage: TokenUsage?
        public var createdAt: Date

        public init(id: String, role: MessageRole, text: String, parts: [MessagePart], queued: Bool, model: String? = nil, usage: TokenUsage? = nil, createdAt: Date) {
            self.id = id
            self.role = role
            self.text = text
            self.parts = parts
            self.queued = queued
            self.model = model
            self.usage = usage
            self.createdAt = createdAt
        }
    }

    public struct MessagePartTextCase: Codable, Hashable, Sendable {
        public var type: String
        public var text: String

        public init(type: String, text: String) {
            self.type = type
            self.text = text
        }
    }

    public struct MessagePartReasoningCase: Codable, Hashable, Sendable {
        public var type: String
        public var text: String

        public init(type: String, text: String) {
            self.type = type
            self.text = text
        }
    }

    public struct MessagePartAssetCase: Codable, Hashable, Sendable {
        public var type: String
        public var assetId: String
        public var assetType: String
        public var name: String
        public var externalId: String
        public var accountId: String?

        public init(type: String, assetId: String, assetType: String, name: String, externalId: String, accountId: String? = nil) {
            self.type = type
            self.assetId = assetId
            self.assetType = assetType
            self.name = name
            self.externalId = externalId
            self.accountId = accountId
        }
    }

    public struct MessagePartImageCase: Codable, Hashable, Sendable {
        public var type: String
        public var imageId: String
        public var mimeType: String

        public init(type: String, imageId: String, mimeType: String) {
            self.type = type
            self.imageId = imageId
            self.mimeType = mimeType
        }
    }

    public struct MessagePartToolCallCase: Codable, Hashable, Sendable {
        public var type: String
        public var toolCallId: String
        public var name: String
        public var input: JSONValue?

        public init(type: String, toolCallId: String, name: String, input: JSONValue? = nil) {
            self.type = type
            self.toolCallId = toolCallId
            self.name = name
            self.input = input
        }
    }

    public struct MessagePartToolResultCase: Codable, Hashable, Sendable {
        public var type: String
        public var toolCallId: String
        public var name: String
        public var callId: String?
        public var result: ToolResult

        public init(type: String, toolCallId: String, name: String, callId: String? = nil, result: ToolResult) {
            self.type = type
            self.toolCallId = toolCallId
            self.name = name
            self.callId = callId
            self.result = result
        }
    }

    public struct MessagePartErrorCase: Codable, Hashable, Sendable {
        public var type: String
        public var error: ErrorBody

        public init(type: String, error: ErrorBody) {
            self.type = type
            self.error = error
        }
    }

    public enum MessagePart: Codable, Hashable, Sendable {
        case text(MessagePartTextCase)
        case reasoning(MessagePartReasoningCase)
        case asset(MessagePartAssetCase)
        case image(MessagePartImageCase)
        case toolCall(MessagePartToolCallCase)
        case toolResult(MessagePartToolResultCase)
        case error(MessagePartErrorCase)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if tag == "text", let value = try? MessagePartTextCase(from: decoder) {
                self = .text(value)
                return
            }
            if tag == "reasoning", let value = try? MessagePartReasoningCase(from: decoder) {
                self = .reasoning(value)
                return
            }
            if tag == "asset", let value = try? MessagePartAssetCase(from: decoder) {
                self = .asset(value)
                return
            }
            if tag == "image", let value = try? MessagePartImageCase(from: decoder) {
                self = .image(value)
                return
            }
            if tag == "tool_call", let value = try? MessagePartToolCallCase(from: decoder) {
                self = .toolCall(value)
                return
            }
            if tag == "tool_result", let value = try? MessagePartToolResultCase(from: decoder) {
                self = .toolResult(value)
                return
            }
            if tag == "error", let value = try? MessagePartErrorCase(from: decoder) {
                self = .error(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .text(let value): try value.encode(to: encoder)
            case .reasoning(let value): try value.encode(to: encoder)
            case .asset(let value): try value.encode(to: encoder)
            case .image(let value): try value.encode(to: encoder)
            case .toolCall(let value): try value.encode(to: encoder)
            case .toolResult(let value): try value.encode(to: encoder)
            case .error(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct ChatImage: Codable, Hashable, Sendable {
        public var id: String
        public var mimeType: String
        public var bytes: Int

        public init(id: String, mimeType: String, bytes: Int) {
            self.id = id
            self.mimeType = mimeType
            self.bytes = bytes
        }
    }

    public struct ChatEventStatusCaseStatus: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let idle = ChatEventStatusCaseStatus(rawValue: "idle")
        public static let running = ChatEventStatusCaseStatus(rawValue: "running")
        public static let waiting = ChatEventStatusCaseStatus(rawValue: "waiting")
    }

    public struct ChatEventStatusCase: Codable, Hashable, Sendable {
        public var type: String
        public var status: ChatEventStatusCaseStatus

        public init(type: String, status: ChatEventStatusCaseStatus) {
            self.type = type
            self.status = status
        }
    }

    public struct ChatEventMessageCase: Codable, Hashable, Sendable {
        public var type: String
        public var message: Message

        public init(type: String, message: Message) {
            self.type = type
            self.message = message
        }
    }

    public struct ChatEventDeltaCaseKind: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let text = ChatEventDeltaCaseKind(rawValue: "text")
        public static let reasoning = ChatEventDeltaCaseKind(rawValue: "reasoning")
    }

    public struct ChatEventDeltaCase: Codable, Hashable, Sendable {
        public var type: String
        public var messageId: String
        public var kind: ChatEventDeltaCaseKind
        public var text: String

        public init(type: String, messageId: String, kind: ChatEventDeltaCaseKind, text: String) {
            self.type = type
            self.messageId = messageId
            self.kind = kind
            self.text = text
        }
    }

    public struct ChatEventCallCase: Codable, Hashable, Sendable {
        public var type: String
        public var toolCallId: String
        public var call: Call

        public init(type: String, toolCallId: String, call: Call) {
            self.type = type
            self.toolCallId = toolCallId
            self.call = call
        }
    }

    public struct ChatEventProgressCase: Codable, Hashable, Sendable {
        public var type: String
        public var toolCallId: String
        public var text: String

        public init(type: String, toolCallId: String, text: String) {
            self.type = type
            self.toolCallId = toolCallId
            self.text = text
        }
    }

    public struct ChatEventNoticeCase: Codable, Hashable, Sendable {
        public var type: String
        public var text: String

        public init(type: String, text: String) {
            self.type = type
            self.text = text
        }
    }

    public struct ChatEventDiscardCase: Codable, Hashable, Sendable {
        public var type: String
        public var messageId: String

        public init(type: String, messageId: String) {
            self.type = type
            self.messageId = messageId
        }
    }

    public struct ChatEventChatCase: Codable, Hashable, Sendable {
        public var type: String
        public var chat: ChatSummary

        public init(type: String, chat: ChatSummary) {
            self.type = type
            self.chat = chat
        }
    }

    public enum ChatEvent: Codable, Hashable, Sendable {
        case status(ChatEventStatusCase)
        case message(ChatEventMessageCase)
        case delta(ChatEventDeltaCase)
        case call(ChatEventCallCase)
        case progress(ChatEventProgressCase)
        case notice(ChatEventNoticeCase)
        case discard(ChatEventDiscardCase)
        case chat(ChatEventChatCase)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if tag == "status", let value = try? ChatEventStatusCase(from: decoder) {
                self = .status(value)
                return
            }
            if tag == "message", let value = try? ChatEventMessageCase(from: decoder) {
                self = .message(value)
                return
            }
            if tag == "delta", let value = try? ChatEventDeltaCase(from: decoder) {
                self = .delta(value)
                return
            }
            if tag == "call", let value = try? ChatEventCallCase(from: decoder) {
                self = .call(value)
                return
            }
            if tag == "progress", let value = try? ChatEventProgressCase(from: decoder) {
                self = .progress(value)
                return
            }
            if tag == "notice", let value = try? ChatEventNoticeCase(from: decoder) {
                self = .notice(value)
                return
            }
            if tag == "discard", let value = try? ChatEventDiscardCase(from: decoder) {
                self = .discard(value)
                return
            }
            if tag == "chat", let value = try? ChatEventChatCase(from: decoder) {
                self = .chat(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .status(let value): try value.encode(to: encoder)
            case .message(let value): try value.encode(to: encoder)
            case .delta(let value): try value.encode(to: encoder)
            case .call(let value): try value.encode(to: encoder)
            case .progress(let value): try value.encode(to: encoder)
            case .notice(let value): try value.encode(to: encoder)
            case .discard(let value): try value.encode(to: encoder)
            case .chat(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct GetAuthStatusResponse: Codable, Hashable, Sendable {
        public var needsSetup: Bool
        public var openSignUp: Bool
        public var person: Person?

        public init(needsSetup: Bool, openSignUp: Bool, person: Person? = nil) {
            self.needsSetup = needsSetup
            self.openSignUp = openSignUp
            self.person = person
        }
    }

    public struct PreviewLinkRequest: Codable, Hashable, Sendable {
        public var code: String

        public init(code: String) {
            self.code = code
        }
    }

    public struct SignUpRequestSession: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let bearer = SignUpRequestSession(rawValue: "bearer")
        public static let cookie = SignUpRequestSession(rawValue: "cookie")
    }

    public struct SignUpRequest: Codable, Hashable, Sendable {
        public var name: String
        public var email: String
        public var password: String
        public var code: String?
        public var session: SignUpRequestSession?

        public init(name: String, email: String, password: String, code: String? = nil, session: SignUpRequestSession? = nil) {
            self.name = name
            self.email = email
            self.password = password
            self.code = code
            self.session = session
        }
    }

    public struct SignInRequestSession: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let bearer = SignInRequestSession(rawValue: "bearer")
        public static let cookie = SignInRequestSession(rawValue: "cookie")
    }

    public struct SignInRequest: Codable, Hashable, Sendable {
        public var email: String
        public var password: String
        public var session: SignInRequestSession?

        public init(email: String, password: String, session: SignInRequestSession? = nil) {
            self.email = email
            self.password = password
            self.session = session
        }
    }

    public struct SignOutResponse: Codable, Hashable, Sendable {
        public init() {

        }
    }

    public struct ResetPasswordRequest: Codable, Hashable, Sendable {
        public var code: String
        public var password: String

        public init(code: String, password: String) {
            self.code = code
            self.password = password
        }
    }

    public struct ChangePasswordRequest: Codable, Hashable, Sendable {
        public var currentPassword: String
        public var password: String

        public init(currentPassword: String, password: String) {
            self.currentPassword = currentPassword
            self.password = password
        }
    }

    public struct ListScenesResponse: Codable, Hashable, Sendable {
        public var items: [Scene]
        public var nextCursor: String?

        public init(items: [Scene], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct CreateSceneRequest: Codable, Hashable, Sendable {
        public var name: String
        public var parentId: Nullable<String>?

        public init(name: String, parentId: Nullable<String>? = nil) {
            self.name = name
            self.parentId = parentId
        }
    }

    public struct RenameSceneRequest: Codable, Hashable, Sendable {
        public var name: String

        public init(name: String) {
            self.name = name
        }
    }

    public struct ListMembersResponse: Codable, Hashable, Sendable {
        public var items: [Member]
        public var nextCursor: String?

        public init(items: [Member], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct ChangeMemberRequestRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let owner = ChangeMemberRequestRole(rawValue: "owner")
        public static let member = ChangeMemberRequestRole(rawValue: "member")
    }

    public struct ChangeMemberRequest: Codable, Hashable, Sendable {
        public var role: ChangeMemberRequestRole

        public init(role: ChangeMemberRequestRole) {
            self.role = role
        }
    }

    public struct ListInvitationsResponse: Codable, Hashable, Sendable {
        public var items: [Invitation]
        public var nextCursor: String?

        public init(items: [Invitation], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct CreateInvitationRequestRole: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let owner = CreateInvitationRequestRole(rawValue: "owner")
        public static let member = CreateInvitationRequestRole(rawValue: "member")
    }

    public struct CreateInvitationRequest: Codable, Hashable, Sendable {
        public var role: CreateInvitationRequestRole?
        public var email: String?

        public init(role: CreateInvitationRequestRole? = nil, email: String? = nil) {
            self.role = role
            self.email = email
        }
    }

    public struct AcceptInvitationRequest: Codable, Hashable, Sendable {
        public var code: String

        public init(code: String) {
            self.code = code
        }
    }

    public struct ListTokensResponse: Codable, Hashable, Sendable {
        public var items: [Token]
        public var nextCursor: String?

        public init(items: [Token], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct CreateTokenRequest: Codable, Hashable, Sendable {
        public var name: String
        public var readOnly: Bool?
        public var compact: Nullable<Bool>?
        public var expiresAt: Nullable<Date>?

        public init(name: String, readOnly: Bool? = nil, compact: Nullable<Bool>? = nil, expiresAt: Nullable<Date>? = nil) {
            self.name = name
            self.readOnly = readOnly
            self.compact = compact
            self.expiresAt = expiresAt
        }
    }

    public struct ChangeTokenRequest: Codable, Hashable, Sendable {
        public var name: String?
        public var readOnly: Bool?
        public var compact: Nullable<Bool>?
        public var expiresAt: Nullable<Date>?

        public init(name: String? = nil, readOnly: Bool? = nil, compact: Nullable<Bool>? = nil, expiresAt: Nullable<Date>? = nil) {
            self.name = name
            self.readOnly = readOnly
            self.compact = compact
            self.expiresAt = expiresAt
        }
    }

    public struct PreviewConsentRequest: Codable, Hashable, Sendable {
        public var request: String

        public init(request: String) {
            self.request = request
        }
    }

    public struct DecideConsentRequestDecision: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let allow = DecideConsentRequestDecision(rawValue: "allow")
        public static let deny = DecideConsentRequestDecision(rawValue: "deny")
    }

    public struct DecideConsentRequest: Codable, Hashable, Sendable {
        public var request: String
        public var decision: DecideConsentRequestDecision
        public var sceneId: String?
        public var readOnly: Bool?

        public init(request: String, decision: DecideConsentRequestDecision, sceneId: String? = nil, readOnly: Bool? = nil) {
            self.request = request
            self.decision = decision
            self.sceneId = sceneId
            self.readOnly = readOnly
        }
    }

    public struct DecideConsentResponse: Codable, Hashable, Sendable {
        public var redirectUrl: String

        public init(redirectUrl: String) {
            self.redirectUrl = redirectUrl
        }
    }

    public struct ListProvidersResponse: Codable, Hashable, Sendable {
        public var items: [Provider]
        public var nextCursor: String?

        public init(items: [Provider], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct CrudRequestAction: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let create = CrudRequestAction(rawValue: "create")
        public static let edit = CrudRequestAction(rawValue: "edit")
        public static let reconnect = CrudRequestAction(rawValue: "reconnect")
        public static let delete = CrudRequestAction(rawValue: "delete")
    }

    public struct CrudRequestMethod: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let form = CrudRequestMethod(rawValue: "form")
        public static let oauth = CrudRequestMethod(rawValue: "oauth")
        public static let deviceCode = CrudRequestMethod(rawValue: "device_code")
    }

    public struct CrudRequest: Codable, Hashable, Sendable {
        public var sceneId: String
        public var action: CrudRequestAction
        public var type: String
        public var assetId: String?
        public var accountId: String?
        public var parentId: String?
        public var fields: [String: JSONValue]?
        public var method: CrudRequestMethod?
        public var returnTo: String?
        public var shareWith: String?

        public init(sceneId: String, action: CrudRequestAction, type: String, assetId: String? = nil, accountId: String? = nil, parentId: String? = nil, fields: [String: JSONValue]? = nil, method: CrudRequestMethod? = nil, returnTo: String? = nil, shareWith: String? = nil) {
            self.sceneId = sceneId
            self.action = action
            self.type = type
            self.assetId = assetId
            self.accountId = accountId
            self.parentId = parentId
            self.fields = fields
            self.method = method
            self.returnTo = returnTo
            self.shareWith = shareWith
        }
    }

    public enum CrudResponse: Codable, Hashable, Sendable {
        case authorization(Authorization)
        case asset(Asset)
        case unknown(JSONValue)

        public init(from decoder: Decoder) throws {
            let tag = (try? Tagged(from: decoder))?.type
            if tag == "authorization", let value = try? Authorization(from: decoder) {
                self = .authorization(value)
                return
            }
            if let value = try? Asset(from: decoder) {
                self = .asset(value)
                return
            }
            self = .unknown(try JSONValue(from: decoder))
        }

        public func encode(to encoder: Encoder) throws {
            switch self {
            case .authorization(let value): try value.encode(to: encoder)
            case .asset(let value): try value.encode(to: encoder)
            case .unknown(let value): try value.encode(to: encoder)
            }
        }
    }

    public struct RedeemAuthorizationRequest: Codable, Hashable, Sendable {
        public var code: String

        public init(code: String) {
            self.code = code
        }
    }

    public struct ListOAuthAppsResponse: Codable, Hashable, Sendable {
        public var items: [OAuthApp]
        public var nextCursor: String?

        public init(items: [OAuthApp], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct SetOAuthAppRequest: Codable, Hashable, Sendable {
        public var clientId: String
        public var clientSecret: String?

        public init(clientId: String, clientSecret: String? = nil) {
            self.clientId = clientId
            self.clientSecret = clientSecret
        }
    }

    public struct ListAssetsResponse: Codable, Hashable, Sendable {
        public var items: [Asset]
        public var nextCursor: String?

        public init(items: [Asset], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct PinAssetRequestItem: Codable, Hashable, Sendable {
        public var id: String
        public var name: String
        public var description: String?
        public var accountId: String?
        public var parentId: String?
        public var metadata: [String: JSONValue]?

        public init(id: String, name: String, description: String? = nil, accountId: String? = nil, parentId: String? = nil, metadata: [String: JSONValue]? = nil) {
            self.id = id
            self.name = name
            self.description = description
            self.accountId = accountId
            self.parentId = parentId
            self.metadata = metadata
        }
    }

    public struct PinAssetRequest: Codable, Hashable, Sendable {
        public var provider: String
        public var type: String
        public var item: PinAssetRequestItem

        public init(provider: String, type: String, item: PinAssetRequestItem) {
            self.provider = provider
            self.type = type
            self.item = item
        }
    }

    public struct RunActionRequest: Codable, Hashable, Sendable {
        public var sceneId: String?
        public var input: [String: JSONValue]?

        public init(sceneId: String? = nil, input: [String: JSONValue]? = nil) {
            self.sceneId = sceneId
            self.input = input
        }
    }

    public struct RegisterDeviceRequest: Codable, Hashable, Sendable {
        public var name: String
        public var tools: [String]
        public var shared: Bool?
        public var sceneId: String

        public init(name: String, tools: [String], shared: Bool? = nil, sceneId: String) {
            self.name = name
            self.tools = tools
            self.shared = shared
            self.sceneId = sceneId
        }
    }

    public struct RegisterDeviceResponse: Codable, Hashable, Sendable {
        public var asset: Asset
        public var token: String

        public init(asset: Asset, token: String) {
            self.asset = asset
            self.token = token
        }
    }

    public struct UpdateDeviceRequest: Codable, Hashable, Sendable {
        public var name: String?
        public var tools: [String]?
        public var shared: Bool?

        public init(name: String? = nil, tools: [String]? = nil, shared: Bool? = nil) {
            self.name = name
            self.tools = tools
            self.shared = shared
        }
    }

    public struct AnswerDeviceCallResponse: Codable, Hashable, Sendable {
        public var callId: String

        public init(callId: String) {
            self.callId = callId
        }
    }

    public struct CallToolRequest: Codable, Hashable, Sendable {
        public var input: JSONValue?

        public init(input: JSONValue? = nil) {
            self.input = input
        }
    }

    public struct AcceptChangedToolsRequest: Codable, Hashable, Sendable {
        public var ids: [String]

        public init(ids: [String]) {
            self.ids = ids
        }
    }

    public struct SetPolicyRuleRequestDecision: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let allow = SetPolicyRuleRequestDecision(rawValue: "allow")
        public static let ask = SetPolicyRuleRequestDecision(rawValue: "ask")
        public static let deny = SetPolicyRuleRequestDecision(rawValue: "deny")
        public static let askWrites = SetPolicyRuleRequestDecision(rawValue: "ask_writes")
    }

    public struct SetPolicyRuleRequest: Codable, Hashable, Sendable {
        public var provider: String?
        public var tool: String?
        public var decision: Nullable<SetPolicyRuleRequestDecision>

        public init(provider: String? = nil, tool: String? = nil, decision: Nullable<SetPolicyRuleRequestDecision>) {
            self.provider = provider
            self.tool = tool
            self.decision = decision
        }
    }

    public struct SetPinnedOnlyRequest: Codable, Hashable, Sendable {
        public var enabled: Bool

        public init(enabled: Bool) {
            self.enabled = enabled
        }
    }

    public struct ListCallsResponse: Codable, Hashable, Sendable {
        public var items: [Call]
        public var nextCursor: String?

        public init(items: [Call], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct DecideCallRequestDecision: RawRepresentable, Codable, Hashable, Sendable {
        public let rawValue: String

        public init(rawValue: String) {
            self.rawValue = rawValue
        }

        public static let approve = DecideCallRequestDecision(rawValue: "approve")
        public static let deny = DecideCallRequestDecision(rawValue: "deny")
    }

    public struct DecideCallRequest: Codable, Hashable, Sendable {
        public var decision: DecideCallRequestDecision
        public var reason: String?
        public var always: Bool?

        public init(decision: DecideCallRequestDecision, reason: String? = nil, always: Bool? = nil) {
            self.decision = decision
            self.reason = reason
            self.always = always
        }
    }

    public struct AnswerCallRequest: Codable, Hashable, Sendable {
        public var questionId: String
        public var value: JSONValue?
        public var decline: Bool?

        public init(questionId: String, value: JSONValue? = nil, decline: Bool? = nil) {
            self.questionId = questionId
            self.value = value
            self.decline = decline
        }
    }

    public struct SendScreenInputRequest: Codable, Hashable, Sendable {
        public var input: ScreenInput
        public var after: String?

        public init(input: ScreenInput, after: String? = nil) {
            self.input = input
            self.after = after
        }
    }

    public struct ListChatsResponse: Codable, Hashable, Sendable {
        public var items: [ChatSummary]
        public var nextCursor: String?

        public init(items: [ChatSummary], nextCursor: String? = nil) {
            self.items = items
            self.nextCursor = nextCursor
        }
    }

    public struct CreateChatRequest: Codable, Hashable, Sendable {
        public var model: String
        public var accountId: String?
        public var title: String?

        public init(model: String, accountId: String? = nil, title: String? = nil) {
            self.model = model
            self.accountId = accountId
            self.title = title
        }
    }

    public struct UpdateChatRequest: Codable, Hashable, Sendable {
        public var title: String?
        public var model: String?
        public var accountId: String?

        public init(title: String? = nil, model: String? = nil, accountId: String? = nil) {
            self.title = title
            self.model = model
            self.accountId = accountId
        }
    }

    public struct SendMessageRequest: Codable, Hashable, Sendable {
        public var text: String
        public var assetIds: [String]?
        public var imageIds: [String]?

        public init(text: String, assetIds: [String]? = nil, imageIds: [String]? = nil) {
            self.text = text
            self.assetIds = assetIds
            self.imageIds = imageIds
        }
    }
}
