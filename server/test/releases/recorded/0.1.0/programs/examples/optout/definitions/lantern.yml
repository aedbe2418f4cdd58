slug: lantern
name: Lantern People Finder
domain: lantern.example
category: people_search
method: web_form
opt_out_url: http://127.0.0.1:4761/optout

required_fields: [full_name, email_current]
requires_listing_url: true

legal_basis: [CCPA]
statutory_response_days: 45
re_add_window_days: 60
last_verified_at: 2026-12-20

scan:
  search_url_template: "http://127.0.0.1:4761/search?name={profile.legal_name}"
  result_selector: .person
  no_results_selector: .nobody
  match_fields: [full_name, current_address]

steps:
  - id: find
    type: search
    search_url_template: "http://127.0.0.1:4761/search?name={profile.legal_name}"
    result_selector: .person

  - id: open
    type: navigate
    url: http://127.0.0.1:4761/optout

  - id: fill
    type: form_fill
    fields:
      listing: { selector: "[name=url]", value: "{state.found_listing_url}" }
      email: { selector: "[name=email]", value: "{profile.emails.current[0]}" }

  - id: prove
    type: prompt_user_if_present
    selector: "[name=person]"
    message: Tick "I am a person", and leave "Remove" to the next step.

  - id: send
    type: click
    selector: button

  - id: check
    type: assert
    selector: h1
    text_contains: Request received
    timeout_ms: 5000

  - id: proof
    type: capture
