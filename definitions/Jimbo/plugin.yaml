description: "The system plugin: the home page, signing in, and the screens for accounts, permissions and definitions."
sections:
  festi_accounts: { caption: Accounts and permissions }
  festi_settings: { caption: Settings }
