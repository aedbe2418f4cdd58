id: bay
name: Bay State pay complaint
host: 127.0.0.1:4762
formUrl: http://127.0.0.1:4762/complaint
fileInputSelector: input[type=file]

textFieldMappings:
  - { section: [about you], labels: [name], from: complainant.fullName }
  - { section: [about you], labels: [email], from: complainant.email }
  - { section: [about you], labels: [phone], from: complainant.phone }
  - { section: [about you], labels: [state], from: complainant.state }
  - { section: [employer], labels: [name], from: companyName }

inputMappings:
  - { name: role, option: Applicant }
  - { name: range, option: "No" }

explanationMappings:
  - { nearInputName: range, text: The posting gives no pay range. }

commentsField:
  labels: [comments]
  preferTag: textarea
  sanitizer: alphanumDotSlash
  templateLines: ["Job title {{jobTitle}}", "Source {{bareUrl}}"]

reviewPanel:
  title: Review your complaint
  requirements:
    title: "Submit it only if:"
    items: ["The posting by {{companyName}} had no pay range", Your details are right]
    warning: A false complaint wastes the agency's time.
  addressLookup:
    title: The employer's address is yours to look up.
    buttons:
      - { label: Business register, action: clipboardAndOpen, url: "https://register.example/" }
      - { label: Web search, action: webSearch, query: "{{companyName}} head office" }
  links:
    - { label: The law, href: "https://law.example/pay" }
