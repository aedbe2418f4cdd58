/**
 * What people say when they want one of GitHub's operations. They give the effect ("who last touched
 * this file") where a tool gives the means ("list commits").
 *
 * The list covers more than this provider's own tools, because it also serves those of GitHub's MCP
 * server and of its imported OpenAPI description.
 */
export const keywords: Record<string, string> = {
  // Synonyms of GitHub's own words
  repository: "project",
  fork: "copy",
  merge: "land squash",
  review: "approve reject",
  content: "file folder",
  file: "readme",
  ref: "branch tag",
  reference: "branch tag",
  workflow: "build pipeline ci",
  run: "build pipeline ci",
  status: "pass fail ci",
  check: "pass fail ci",
  compare: "behind ahead",
  commit: "hash",
  collaborator: "access",
  user: "bio",
  view: "visit visitor traffic",
  notification: "inbox unread",
  subscription: "unwatch",
  item: "card",
  asset: "download attachment binary",
  note: "changelog",
  alert: "vulnerability finding problem",

  // Tickets
  "create issue": "file raise report log open track bug ticket feature request crash broken todo",
  "get issue": "say status state summarize detail number open closed assigned description read",
  "update issue":
    "close reopen rename retitle title description body duplicate planned done completed fixed " +
    "wontfix milestone move slip push number mark type resolve",
  "list issues":
    "milestone still open closed bug backlog unassigned labeled oldest stale many left triage tagged",
  "list issues assigned": "plate mine todo working work own",
  "search issues":
    "anyone already reported known existing duplicate similar mention mentioning error across " +
    "everywhere waiting review authored opened merged week month quarter stale old many " +
    "involving beginner first untouched pull request bug complain customer sitting",
  "create issue comment":
    "tell reply answer respond thank ping ask note know reporter author post leave write number " +
    "pull request nudge remind message saying",
  "list issue comments":
    "discussion conversation said saying catch thread replied reply respond summarize people " +
    "number pull request decide",
  "update issue comment": "typo edit reword wrote correct",
  "delete issue comment": "spam abusive rude offensive posted accident",
  "list issue events": "who when closed reopened changed removed history timeline happened number",
  "list timeline events": "history happened who when closed linked referenced mention story number",
  "add assignees": "assign give put take hand own owner mine pick work number responsible",
  "remove assignees": "unassign off longer working anymore number",
  "add labels": "tag mark flag priority urgent triage number categorize",
  "remove label": "drop triage untag longer anymore number",
  "create label": "new color red green blue tag",
  "update label": "rename color recolor red green blue",
  "list labels": "tag available use exist",
  "lock issue":
    "heated nasty toxic flame argument thread conversation discussion stop commenting freeze",
  "unlock issue": "thread conversation discussion commenting again allow",
  "add sub issue": "child parent epic under nest subtask part belong number",
  "list sub issues": "child children epic task broken smaller breakdown piece under number",
  "get parent issue": "epic belong part under number",
  "add dependency blocked": "until depend wait before after first prerequisite start number",
  "list dependencies blocked": "holding waiting stuck blocker depend number",
  "create milestone": "due deadline sprint target launch quarter version",
  "update milestone": "due deadline date slip postpone delay extend push close",
  "list milestones": "due deadline upcoming progress far along track close percent roadmap",
  "get milestone": "due deadline progress far along track close percent left",
  "create reaction": "thumbs heart rocket emoji upvote like celebrate eyes vote",
  "list reactions": "thumbs upvote vote like many popular",

  // Boards
  "list projects": "planning board kanban roadmap",
  "list project items": "board kanban roadmap sprint card column backlog progress",
  "add project item": "board kanban roadmap sprint card put issue track",
  "update project item": "board card move column status progress done drag priority estimate",
  "delete project item": "board card roadmap",
  "create draft item": "board card idea placeholder note",

  // Changes under review
  "create pull request": "open raise submit draft propose branch against main send ready",
  "list pull requests":
    "open outstanding pending waiting unmerged flight draft queue oldest targeting",
  "get pull request":
    "conflict mergeable ready status state summarize big size line author draft number description",
  "update pull request":
    "close reopen abandon retitle rename title description base target retarget number",
  "merge pull request": "squash rebase land ship approved green number",
  "list pull request files": "touch change changed modified diff affect number",
  "list pull request commits": "number contain include make",
  "update pull request branch":
    "behind date stale main latest catch sync base refresh rebase number",
  "request reviewers": "ask look eyes review add get assign number",
  "get requested reviewers": "waiting still pending owe supposed needs asked review number",
  "remove requested reviewers": "vacation leave away longer review number",
  "list reviews": "approved approval reviewed signed verdict yet who number",
  "create review": "approve lgtm looks good changes block reject sign approval needs number",
  "submit review": "approve pending finish send",
  "dismiss review": "old addressed requested clear stale blocking outdated override",
  "list review comments": "inline feedback reviewer said nit suggestion address line number",
  "create review comment": "inline line file nit suggest point flag diff",
  "create reply review comment": "answer respond inline reviewer thread tell fixed",
  "list pull requests commit": "which introduced came brought hash",

  // Code and its history
  "get content": "file read open show print look folder directory inside source branch",
  "update file contents": "commit save write typo fix edit add change line bump put",
  "get readme": "about intro install instructions overview explain",
  "delete file": "accident checked committed leftover",
  "get tree": "every all file path recursive structure layout folder directory whole",
  "list commits":
    "history log last touched changed edited modified landed pushed went recent week today " +
    "yesterday since who file blame main committed lately",
  "get commit": "hash changed diff did show author",
  "compare commits":
    "between changed diff ahead behind since version branch missing unreleased different " +
    "shipped release tag main",
  "search commits": "message mention introduced",
  "search code":
    "where call use used using defined function class string grep codebase import still " +
    "anywhere contain reference hardcoded file example implemented todo any",
  "create reference": "branch tag new off cut start hotfix feature main hash version",
  "update reference": "force reset back point move branch rewind roll hash",
  "delete reference": "branch tag old stale merged leftover",
  "list branches": "stale old exist",
  "rename branch": "change main master trunk call name",
  "merge branch": "directly straight into main without",
  "list tags": "version",
  "sync fork": "behind upstream date catch original",
  "download archive": "zip tarball snapshot source copy code",

  // Repositories
  "get repository":
    "many stars forks default private public big size about description maintained archived",
  "create repository": "new private public start project empty fresh",
  "create repository template": "boilerplate starter scaffold based",
  "update repository":
    "flip archive unarchive rename private public visibility description homepage default branch " +
    "wiki discussions automatically auto squash allow only setting retire enable disable source",
  "list repositories": "building own have project published public private all many",
  "search repositories":
    "popular library framework starred stars trending best good open source project written " +
    "language alternative package example top",
  "transfer repository": "move hand ownership account over give",
  "create fork": "hack own copy",
  "list forks": "who forked copy",
  "list languages": "written stack mostly percent",
  "list contributors": "top most who active committer worked",
  "replace topics": "tag keyword discoverable",
  "get license": "mit gpl apache commercial open source allowed use terms",
  "get views": "traffic visit visitor looked many people",
  "get clones": "traffic many cloned times",
  "get referral sources": "traffic visitor coming finding site",
  "list stargazers": "who starred people fan",
  "star repository": "bookmark favorite like love",
  "list starred repositories": "bookmark favorite saved",
  "update branch protection":
    "protect require force push directly main lock approval review before merging prevent " +
    "block nobody stop mandatory pass enforce",
  "get branch protection": "protected required main allowed force push approval need",
  "create ruleset": "require block force push prevent enforce every all protect signed forbid",
  "get rules branch": "apply protected push rejected why",
  "create webhook": "url server endpoint call post notify whenever someone push event send chat",
  "list webhook deliveries":
    "call event failing fire fired arrive receiving getting attempt recent",
  "list webhooks": "integration endpoint url",
  "create deploy key": "server ssh clone pull read access",
  "set interaction restrictions": "troll spam flooded brigade limit only contributor day temporary",
  "create pages site": "publish host website docs",
  "get pages site": "url hosted live docs website",
  "list pages builds": "site website updated publish failed docs",

  // Releases and deployments
  "create release": "cut ship publish version draft prerelease beta tag launch",
  "update release": "publish draft notes prerelease promote latest version stable typo",
  "get latest release": "version current newest shipped",
  "get release tag": "version notes changelog shipped",
  "list releases": "version shipped history download many cadence",
  "delete release": "pull yank version bad broken",
  "generate release notes": "changelog draft write since summary version",
  "upload release asset": "attach binary installer build file tarball zip version checksum",
  "delete release asset": "wrong file binary installer attached",
  "list release assets": "download many binary file attached count version",
  "create deployment": "ship roll push production staging",
  "list deployments": "production staging live running last deployed when currently version",
  "create deployment status": "mark successful failed finished record",
  "review pending deployments":
    "approve reject production staging gate waiting release proceed ahead",
  "create update environment": "deploy sign gate staging production require reviewer approval wait",
  "delete package version": "old image container registry",
  "list package versions": "image container tag registry published",

  // Builds
  "list workflow runs":
    "ci build pipeline failing failed red green passing broken recent last nightly running " +
    "queued main today",
  "get workflow run": "ci build pipeline finished done still running status long",
  "list jobs workflow run": "step failed broke build ci slow long took part stage",
  "download job logs": "why fail failed error output build ci test",
  "download run logs": "why fail failed error output build ci",
  "re run workflow": "retry rerun again restart build ci pipeline",
  "re run failed jobs": "retry rerun again flaky flake red test only",
  "cancel workflow run": "stop kill stuck hung build ci pipeline deploy",
  "approve workflow run": "first time contributor let ci outside allow",
  "create workflow dispatch":
    "run trigger start manually kick launch pipeline deploy nightly job now",
  "enable workflow": "resume unpause back",
  "disable workflow": "pause nightly scheduled cron stop running",
  "list workflows": "pipeline ci automation",
  "list artifacts": "build output produced report",
  "list caches": "space storage big",
  "set allowed actions": "third party approved only restrict marketplace",
  "download artifact": "build output report coverage binary",
  "delete caches": "clear bust flush stale ci build",
  "list check runs":
    "latest commit ci pass passing green red failing test pull request status hash number",
  "get combined status": "ci pass passing green red commit main hash",
  "create commit status": "mark report passed failed external hash",
  "create update secret": "available store save token key password rotate credential ci set",
  "create update environment secret": "production staging only rotate",
  "list secrets": "token key credential configured ci",
  "create variable": "set config value",
  "update variable": "value bump",
  "list self hosted runners": "machine online offline idle busy build agent",
  "delete self hosted runner": "unregister dead machine decommission retire offline",
  "create registration token": "runner machine register hook connect new build",
  "set default workflow permissions": "token read only write",
  "get billing usage": "minutes burn spend cost bill month money used much storage paying",
  "create budget": "cap spending limit dollar month",
  "get rate limit": "api calls quota remaining throttled reset requests",

  // People
  "get user": "who profile person bio company location handle",
  "get authenticated user": "who am account username logged profile bio",
  "update authenticated user": "bio profile location company name website hireable",
  "search users": "developer people based located city named hire",
  "list user events": "activity recently lately doing working week",
  "block user": "ban spammer troll harassing abusive",
  "add collaborator": "invite give access write push read contractor admin let share",
  "remove collaborator": "revoke access contractor left kick longer",
  "list collaborators": "who access push write admin",
  "get permissions user": "access level admin push write rights",
  "list outside collaborators": "outsider external contractor guest non member access",
  "list members": "who everyone people owner admin factor 2fa without many",
  "create invitation": "invite hire onboard join joining new email starts",
  "list pending invitations": "accepted yet invited outstanding joined",
  "set membership": "promote demote owner admin role invite",
  "remove member": "left leaving offboard quit fired kick company",
  "update organization":
    "members creating default base permission billing email prevent allow only stop",
  "list team members": "in who people",
  "add team membership": "put join joined maintainer onto",
  "remove team membership": "left moved longer",
  "add team repository permissions": "group give let access push write read admin grant",
  "list team repositories": "access own",
  "list app installations": "third party integration installed bot",
  "list seat assignments": "never who license using inactive",
  "add users subscription": "license seat give get",
  "remove users subscription": "license seat reclaim free revoke",
  "create ssh key": "laptop machine computer",
  "create codespace": "cloud dev environment workspace",
  "list codespaces": "cloud dev environment workspace running",

  // Keeping up
  "list notifications": "inbox unread new miss missed mention attention anything pinged",
  "mark notifications read": "unread inbox clear all everything zero",
  "mark thread done": "notification inbox clear dealt handled dismiss",
  "mark thread read": "notification inbox seen",
  "set thread subscription": "mute ignore notification follow conversation",
  "delete thread subscription": "mute unsubscribe notification email conversation pinged",
  "set repository subscription": "watch follow posted notify loop mute ignore email everything",
  "delete repository subscription": "unwatch mute email notification noise",
  "create gist": "snippet paste share script",
  "list gists": "snippet",

  // The MCP server's tools that do several things, by their names
  "issue write": "file raise report bug ticket close reopen rename retitle assign label",
  "issue read": "discussion conversation comment label child status summarize",
  "pull request read": "diff changed file conflict ci check status review comment approved",
  "pull request review write": "approve lgtm reject changes",
  "actions run trigger": "ci build pipeline start retry rerun cancel stop",

  // Security
  "list dependabot alerts":
    "vulnerable vulnerability dependency package library cve critical security exposed affected " +
    "outdated severity",
  "update alert":
    "leaked exposed dismiss false positive resolve close revoked rotated risk reopen ignore",
  "list secret scanning alerts": "leak leaked exposed committed credential key token password",
  "list locations alert": "token commit where leaked file",
  "list code scanning alerts": "codeql static analysis finding injection security flagged",
  "update code scanning default setup": "codeql scan enable static analysis",
  "enable security updates": "automatically fix patch vulnerable dependency pull request",
  "enable vulnerability alerts": "warn dependency",
  "enable vulnerability reporting": "researcher privately tell security hole disclose",
  "upload analysis": "scanner results scan findings security",
  "list global security advisories": "known cve vulnerability package library",
  "get global security advisory": "cve vulnerability explain",
  "create security advisory": "draft private disclose vulnerability hole patch",
  "report security vulnerability": "privately maintainer found disclose hole",
  "export bill materials": "dependency inventory list package library audit compliance depend",
};
