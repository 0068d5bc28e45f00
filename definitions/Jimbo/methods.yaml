onDisplayHome: { access: user, template: home.njk }

onDisplayLogin:
  access: public
  template: sign-in.njk
  params:
    next: &next { type: string, default: / }
signIn:
  access: public
  template: sign-in.njk
  params:
    login: { type: string }
    password: &password { type: string, maxLength: 1000 }
    next: *next
signInWithCode:
  access: public
  template: sign-in.njk
  params:
    ticket: { type: string }
    code: { type: string }
    next: *next
onDisplayProvider:
  access: public
  params:
    next: *next
onDisplayCallback: { access: public, template: sign-in.njk }
signOut: { access: user }

onDisplaySetup:
  access: public
  template: setup.njk
  params:
    code: { type: string, default: "" }
setUp:
  access: public
  template: setup.njk
  params:
    code: { type: string }
    login: { type: string }
    password: *password

onDisplayAccount: &account { access: user, template: account.njk }
setLanguage:
  <<: *account
  params:
    language: { type: string }
changePassword:
  <<: *account
  params:
    current: *password
    password: *password
createToken:
  <<: *account
  params:
    name: { type: string, maxLength: 190, default: "" }
    days: { type: integer, minimum: 1, maximum: 3650, optional: true }
    readOnly: { type: boolean, default: false }
revokeToken:
  <<: *account
  params:
    id: { type: integer }

onDisplayCodes: &codes { access: user, template: codes.njk }
turnCodesOn:
  <<: *codes
  params:
    secret: { type: string, pattern: "^[A-Z2-7]{32}$" }
    code: { type: string }
    current: { <<: *password, default: "" }
turnCodesOff:
  <<: *codes
  params:
    code: { type: string }

onDisplayMatrix: { section: festi_accounts|read, template: matrix.njk }
saveMatrix:
  section: festi_accounts|write
  template: matrix.njk
  params:
    cells: { type: array, items: { type: string }, default: [] }
