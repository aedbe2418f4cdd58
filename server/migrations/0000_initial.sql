CREATE TABLE "assets" (
	"id" text PRIMARY KEY NOT NULL,
	"scene_id" text NOT NULL,
	"scope" text NOT NULL,
	"provider" text NOT NULL,
	"type" text NOT NULL,
	"name" text NOT NULL,
	"description" text,
	"external_id" text NOT NULL,
	"parent_external_id" text,
	"account_asset_id" text,
	"grant_id" text,
	"fields" json NOT NULL,
	"secret_fields" json NOT NULL,
	"sealed_fields" text,
	"version" integer DEFAULT 1 NOT NULL,
	"health" json,
	"preview" json,
	"fetched_at" timestamp with time zone,
	"check_error" json,
	"check_failures" integer DEFAULT 0 NOT NULL,
	"next_check_at" timestamp with time zone DEFAULT now() NOT NULL,
	"is_urgent" boolean DEFAULT false NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "assets_pinned_once" UNIQUE NULLS NOT DISTINCT("scene_id","type","account_asset_id","external_id")
);
--> statement-breakpoint
CREATE TABLE "environment_accounts" (
	"source" text PRIMARY KEY NOT NULL,
	"asset_id" text
);
--> statement-breakpoint
CREATE TABLE "call_outputs" (
	"call_id" text PRIMARY KEY NOT NULL,
	"text" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "call_screenshots" (
	"id" text PRIMARY KEY NOT NULL,
	"sealed_image" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "calls" (
	"id" text PRIMARY KEY NOT NULL,
	"scene_id" text NOT NULL,
	"caller_kind" text NOT NULL,
	"caller_id" text NOT NULL,
	"person_id" text NOT NULL,
	"chat_id" text,
	"tool_call_id" text,
	"told_state" text,
	"provider" text NOT NULL,
	"tool" text NOT NULL,
	"read_only" boolean NOT NULL,
	"account_id" text,
	"account_name" text,
	"input" json NOT NULL,
	"assets" json DEFAULT '[]'::json NOT NULL,
	"sealed_input" text,
	"status" text NOT NULL,
	"tool_change" text,
	"question" json,
	"sealed_answer" text,
	"expires_at" timestamp with time zone,
	"ticket_id" text,
	"is_cancelled" boolean DEFAULT false NOT NULL,
	"result" json,
	"error" json,
	"has_screenshot" boolean DEFAULT false NOT NULL,
	"idempotency_key" text,
	"request_hash" text,
	"decided_by" text,
	"server_id" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"started_at" timestamp with time zone,
	"finished_at" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "pinned_only" (
	"scene_id" text NOT NULL,
	"provider" text NOT NULL,
	CONSTRAINT "pinned_only_scene_id_provider_pk" PRIMARY KEY("scene_id","provider")
);
--> statement-breakpoint
CREATE TABLE "policies" (
	"scene_id" text NOT NULL,
	"provider" text,
	"tool" text,
	"decision" text NOT NULL,
	"allowed" json,
	CONSTRAINT "policies_one_rule" UNIQUE NULLS NOT DISTINCT("scene_id","provider","tool")
);
--> statement-breakpoint
CREATE TABLE "chat_events" (
	"chat_id" text NOT NULL,
	"number" integer NOT NULL,
	"type" text NOT NULL,
	"data" json NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "chat_events_chat_id_number_pk" PRIMARY KEY("chat_id","number")
);
--> statement-breakpoint
CREATE TABLE "chat_images" (
	"id" text PRIMARY KEY NOT NULL,
	"chat_id" text NOT NULL,
	"mime_type" text NOT NULL,
	"data" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "chats" (
	"id" text PRIMARY KEY NOT NULL,
	"scene_id" text NOT NULL,
	"created_by" text NOT NULL,
	"title" text,
	"model" text NOT NULL,
	"account_id" text,
	"status" text DEFAULT 'idle' NOT NULL,
	"server_id" text,
	"is_stopping" boolean DEFAULT false NOT NULL,
	"draft_id" text,
	"history_from" integer DEFAULT 1 NOT NULL,
	"withheld" json DEFAULT '{"images":[],"content":[]}'::json NOT NULL,
	"usage" json DEFAULT '{"inputTokens":0,"outputTokens":0,"cacheReadTokens":0,"cacheWriteTokens":0,"reasoningTokens":0}'::json NOT NULL,
	"recency" text NOT NULL,
	"last_event" integer DEFAULT 0 NOT NULL,
	"turn_event" integer DEFAULT 0 NOT NULL,
	"removed_event" integer DEFAULT 0 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "messages" (
	"id" text PRIMARY KEY NOT NULL,
	"chat_id" text NOT NULL,
	"position" integer,
	"role" text NOT NULL,
	"author_id" text,
	"parts" json NOT NULL,
	"model" text,
	"usage" json,
	"idempotency_key" text,
	"request_hash" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "messages_order" UNIQUE("chat_id","position"),
	CONSTRAINT "messages_idempotency" UNIQUE("chat_id","idempotency_key")
);
--> statement-breakpoint
CREATE TABLE "device_calls" (
	"id" text PRIMARY KEY NOT NULL,
	"device_id" text NOT NULL,
	"tool" text NOT NULL,
	"status" text NOT NULL,
	"sealed_payload" text NOT NULL,
	"pick_up_by" timestamp with time zone NOT NULL,
	"expires_at" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "devices" (
	"id" text PRIMARY KEY NOT NULL,
	"person_id" text NOT NULL,
	"is_shared" boolean NOT NULL,
	"token_hash" text NOT NULL,
	"seen_at" timestamp with time zone,
	CONSTRAINT "devices_tokenHash_unique" UNIQUE("token_hash")
);
--> statement-breakpoint
CREATE TABLE "account_imports" (
	"account_asset_id" text PRIMARY KEY NOT NULL,
	"account_version" integer NOT NULL,
	"format" text NOT NULL,
	"packed" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "stored_files" (
	"id" text PRIMARY KEY NOT NULL,
	"scene_id" text NOT NULL,
	"sealed_key" text NOT NULL,
	"packed" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "links" (
	"id" text PRIMARY KEY NOT NULL,
	"kind" text NOT NULL,
	"hash" text NOT NULL,
	"person_id" text NOT NULL,
	"org_id" text,
	"role" text,
	"email" text,
	"expires_at" timestamp with time zone NOT NULL,
	CONSTRAINT "links_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "members" (
	"org_id" text NOT NULL,
	"person_id" text NOT NULL,
	"role" text NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "members_org_id_person_id_pk" PRIMARY KEY("org_id","person_id")
);
--> statement-breakpoint
CREATE TABLE "scene_tokens" (
	"id" text PRIMARY KEY NOT NULL,
	"scene_id" text NOT NULL,
	"name" text NOT NULL,
	"hash" text NOT NULL,
	"read_only" boolean DEFAULT false NOT NULL,
	"compact" boolean,
	"created_by" text NOT NULL,
	"expires_at" timestamp with time zone,
	"revoked_at" timestamp with time zone,
	"last_used_at" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "scene_tokens_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "scenes" (
	"id" text PRIMARY KEY NOT NULL,
	"parent_id" text,
	"name" text NOT NULL,
	"revision" integer DEFAULT 0 NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "known_tools" (
	"account_asset_id" text NOT NULL,
	"key" text NOT NULL,
	"digest" text NOT NULL,
	"version" json NOT NULL,
	CONSTRAINT "known_tools_account_asset_id_key_pk" PRIMARY KEY("account_asset_id","key")
);
--> statement-breakpoint
CREATE TABLE "mcp_clients" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"redirect_uris" json NOT NULL,
	"secret_hash" text,
	"was_allowed" boolean DEFAULT false NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "mcp_codes" (
	"hash" text PRIMARY KEY NOT NULL,
	"client_id" text NOT NULL,
	"client_name" text NOT NULL,
	"redirect_uri" text NOT NULL,
	"challenge" text NOT NULL,
	"scene_id" text NOT NULL,
	"person_id" text NOT NULL,
	"read_only" boolean NOT NULL,
	"tries" integer DEFAULT 0 NOT NULL,
	"token_id" text,
	"was_replayed" boolean DEFAULT false NOT NULL,
	"expires_at" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "mcp_secrets" (
	"hash" text PRIMARY KEY NOT NULL,
	"kind" text NOT NULL,
	"token_id" text NOT NULL,
	"client_id" text NOT NULL,
	"audience" text NOT NULL,
	"spent_at" timestamp with time zone,
	"expires_at" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "account_memories" (
	"id" text PRIMARY KEY NOT NULL,
	"account_asset_id" text NOT NULL,
	"key" text NOT NULL,
	"sealed_value" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "authorizations" (
	"id" text PRIMARY KEY NOT NULL,
	"scene_id" text NOT NULL,
	"person_id" text NOT NULL,
	"provider" text NOT NULL,
	"method" text NOT NULL,
	"client_id" text NOT NULL,
	"scopes" json NOT NULL,
	"asset_id" text,
	"return_to" text,
	"state_hash" text,
	"code_hash" text,
	"sealed_flow" text,
	"sealed_discovery" text,
	"poll_seconds" integer,
	"next_poll_at" timestamp with time zone,
	"status" text DEFAULT 'pending' NOT NULL,
	"connected_asset_id" text,
	"share_with" text,
	"error" json,
	"expires_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "authorizations_stateHash_unique" UNIQUE("state_hash")
);
--> statement-breakpoint
CREATE TABLE "grants" (
	"id" text PRIMARY KEY NOT NULL,
	"org_id" text NOT NULL,
	"provider" text NOT NULL,
	"client_id" text NOT NULL,
	"subject" text,
	"connected_by" text NOT NULL,
	"sealed_tokens" text NOT NULL,
	"sealed_discovery" text,
	"version" integer DEFAULT 1 NOT NULL,
	"expires_at" timestamp with time zone,
	"refreshed_at" timestamp with time zone DEFAULT now() NOT NULL,
	"dead_reason" text,
	"lease_server_id" text,
	"lease_until" timestamp with time zone,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "grants_one_each" UNIQUE("provider","client_id","subject","org_id")
);
--> statement-breakpoint
CREATE TABLE "oauth_apps" (
	"id" text PRIMARY KEY NOT NULL,
	"org_id" text NOT NULL,
	"provider" text NOT NULL,
	"client_id" text NOT NULL,
	"sealed_secret" text,
	CONSTRAINT "oauth_apps_one_each" UNIQUE("org_id","provider")
);
--> statement-breakpoint
CREATE TABLE "install" (
	"id" text PRIMARY KEY NOT NULL,
	"first_owner_id" text NOT NULL,
	"first_org_id" text,
	"sealed_session_secret" text NOT NULL
);
--> statement-breakpoint
CREATE TABLE "logins" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"account_id" text NOT NULL,
	"provider_id" text NOT NULL,
	"password" text,
	"access_token" text,
	"refresh_token" text,
	"id_token" text,
	"access_token_expires_at" timestamp with time zone,
	"refresh_token_expires_at" timestamp with time zone,
	"scope" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "people" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"email" text NOT NULL,
	"email_verified" boolean DEFAULT false NOT NULL,
	"image" text,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "people_email_unique" UNIQUE("email")
);
--> statement-breakpoint
CREATE TABLE "sessions" (
	"id" text PRIMARY KEY NOT NULL,
	"user_id" text NOT NULL,
	"token" text NOT NULL,
	"ip_address" text,
	"user_agent" text,
	"expires_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "sessions_token_unique" UNIQUE("token")
);
--> statement-breakpoint
CREATE TABLE "verifications" (
	"id" text PRIMARY KEY NOT NULL,
	"identifier" text NOT NULL,
	"value" text NOT NULL,
	"expires_at" timestamp with time zone NOT NULL,
	"created_at" timestamp with time zone DEFAULT now() NOT NULL,
	"updated_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "servers" (
	"id" text PRIMARY KEY NOT NULL,
	"key_ids" json NOT NULL,
	"seen_at" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
ALTER TABLE "assets" ADD CONSTRAINT "assets_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "assets" ADD CONSTRAINT "assets_account_asset_id_assets_id_fk" FOREIGN KEY ("account_asset_id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "assets" ADD CONSTRAINT "assets_grant_id_grants_id_fk" FOREIGN KEY ("grant_id") REFERENCES "public"."grants"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "environment_accounts" ADD CONSTRAINT "environment_accounts_asset_id_assets_id_fk" FOREIGN KEY ("asset_id") REFERENCES "public"."assets"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "call_outputs" ADD CONSTRAINT "call_outputs_call_id_calls_id_fk" FOREIGN KEY ("call_id") REFERENCES "public"."calls"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "call_screenshots" ADD CONSTRAINT "call_screenshots_id_calls_id_fk" FOREIGN KEY ("id") REFERENCES "public"."calls"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "calls" ADD CONSTRAINT "calls_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "calls" ADD CONSTRAINT "calls_chat_id_chats_id_fk" FOREIGN KEY ("chat_id") REFERENCES "public"."chats"("id") ON DELETE set null ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "pinned_only" ADD CONSTRAINT "pinned_only_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "policies" ADD CONSTRAINT "policies_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "chat_events" ADD CONSTRAINT "chat_events_chat_id_chats_id_fk" FOREIGN KEY ("chat_id") REFERENCES "public"."chats"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "chat_images" ADD CONSTRAINT "chat_images_chat_id_chats_id_fk" FOREIGN KEY ("chat_id") REFERENCES "public"."chats"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "chats" ADD CONSTRAINT "chats_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "messages" ADD CONSTRAINT "messages_chat_id_chats_id_fk" FOREIGN KEY ("chat_id") REFERENCES "public"."chats"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "device_calls" ADD CONSTRAINT "device_calls_device_id_devices_id_fk" FOREIGN KEY ("device_id") REFERENCES "public"."devices"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "devices" ADD CONSTRAINT "devices_id_assets_id_fk" FOREIGN KEY ("id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "devices" ADD CONSTRAINT "devices_person_id_people_id_fk" FOREIGN KEY ("person_id") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "account_imports" ADD CONSTRAINT "account_imports_account_asset_id_assets_id_fk" FOREIGN KEY ("account_asset_id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "stored_files" ADD CONSTRAINT "stored_files_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "links" ADD CONSTRAINT "links_person_id_people_id_fk" FOREIGN KEY ("person_id") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "links" ADD CONSTRAINT "links_org_id_scenes_id_fk" FOREIGN KEY ("org_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "members" ADD CONSTRAINT "members_org_id_scenes_id_fk" FOREIGN KEY ("org_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "members" ADD CONSTRAINT "members_person_id_people_id_fk" FOREIGN KEY ("person_id") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "scene_tokens" ADD CONSTRAINT "scene_tokens_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "scene_tokens" ADD CONSTRAINT "scene_tokens_created_by_people_id_fk" FOREIGN KEY ("created_by") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "scenes" ADD CONSTRAINT "scenes_parent_id_scenes_id_fk" FOREIGN KEY ("parent_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "known_tools" ADD CONSTRAINT "known_tools_account_asset_id_assets_id_fk" FOREIGN KEY ("account_asset_id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "mcp_codes" ADD CONSTRAINT "mcp_codes_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "mcp_codes" ADD CONSTRAINT "mcp_codes_person_id_people_id_fk" FOREIGN KEY ("person_id") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "mcp_codes" ADD CONSTRAINT "mcp_codes_token_id_scene_tokens_id_fk" FOREIGN KEY ("token_id") REFERENCES "public"."scene_tokens"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "mcp_secrets" ADD CONSTRAINT "mcp_secrets_token_id_scene_tokens_id_fk" FOREIGN KEY ("token_id") REFERENCES "public"."scene_tokens"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "account_memories" ADD CONSTRAINT "account_memories_account_asset_id_assets_id_fk" FOREIGN KEY ("account_asset_id") REFERENCES "public"."assets"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "authorizations" ADD CONSTRAINT "authorizations_scene_id_scenes_id_fk" FOREIGN KEY ("scene_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "authorizations" ADD CONSTRAINT "authorizations_person_id_people_id_fk" FOREIGN KEY ("person_id") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "grants" ADD CONSTRAINT "grants_org_id_scenes_id_fk" FOREIGN KEY ("org_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "oauth_apps" ADD CONSTRAINT "oauth_apps_org_id_scenes_id_fk" FOREIGN KEY ("org_id") REFERENCES "public"."scenes"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "install" ADD CONSTRAINT "install_first_owner_id_people_id_fk" FOREIGN KEY ("first_owner_id") REFERENCES "public"."people"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "logins" ADD CONSTRAINT "logins_user_id_people_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "sessions" ADD CONSTRAINT "sessions_user_id_people_id_fk" FOREIGN KEY ("user_id") REFERENCES "public"."people"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "assets_scene_id_id_index" ON "assets" USING btree ("scene_id","id");--> statement-breakpoint
CREATE INDEX "assets_of_org" ON "assets" USING btree ("scene_id","id") WHERE "assets"."scope" = 'org';--> statement-breakpoint
CREATE INDEX "assets_accounts" ON "assets" USING btree ("scene_id","id") WHERE "assets"."type" like '%/account';--> statement-breakpoint
CREATE INDEX "assets_account_asset_id_index" ON "assets" USING btree ("account_asset_id");--> statement-breakpoint
CREATE INDEX "assets_grant_id_index" ON "assets" USING btree ("grant_id");--> statement-breakpoint
CREATE INDEX "assets_type_next_check_at_index" ON "assets" USING btree ("type","next_check_at");--> statement-breakpoint
CREATE INDEX "calls_scene_id_id_index" ON "calls" USING btree ("scene_id","id");--> statement-breakpoint
CREATE INDEX "calls_chat_id_index" ON "calls" USING btree ("chat_id") WHERE "calls"."chat_id" is not null;--> statement-breakpoint
CREATE INDEX "calls_open" ON "calls" USING btree ("status") WHERE "calls"."finished_at" is null;--> statement-breakpoint
CREATE UNIQUE INDEX "calls_idempotency" ON "calls" USING btree ("scene_id","caller_id","idempotency_key") WHERE "calls"."idempotency_key" is not null;--> statement-breakpoint
CREATE INDEX "chat_images_chat_id_index" ON "chat_images" USING btree ("chat_id");--> statement-breakpoint
CREATE INDEX "chats_scene_id_recency_index" ON "chats" USING btree ("scene_id","recency");--> statement-breakpoint
CREATE INDEX "chats_unfinished" ON "chats" USING btree ("status") WHERE "chats"."status" <> 'idle';--> statement-breakpoint
CREATE INDEX "device_calls_device_id_index" ON "device_calls" USING btree ("device_id");--> statement-breakpoint
CREATE INDEX "stored_files_scene_id_index" ON "stored_files" USING btree ("scene_id");--> statement-breakpoint
CREATE INDEX "links_org_id_index" ON "links" USING btree ("org_id");--> statement-breakpoint
CREATE INDEX "members_person_id_index" ON "members" USING btree ("person_id");--> statement-breakpoint
CREATE INDEX "scene_tokens_scene_id_id_index" ON "scene_tokens" USING btree ("scene_id","id");--> statement-breakpoint
CREATE INDEX "scenes_parent_id_index" ON "scenes" USING btree ("parent_id");--> statement-breakpoint
CREATE INDEX "mcp_secrets_token_id_index" ON "mcp_secrets" USING btree ("token_id");--> statement-breakpoint
CREATE INDEX "account_memories_account_asset_id_index" ON "account_memories" USING btree ("account_asset_id");--> statement-breakpoint
CREATE INDEX "authorizations_expires_at_index" ON "authorizations" USING btree ("expires_at");--> statement-breakpoint
CREATE INDEX "grants_org_id_index" ON "grants" USING btree ("org_id");--> statement-breakpoint
CREATE INDEX "logins_user_id_index" ON "logins" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "sessions_user_id_index" ON "sessions" USING btree ("user_id");--> statement-breakpoint
CREATE INDEX "verifications_identifier_index" ON "verifications" USING btree ("identifier");