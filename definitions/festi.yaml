name: Bean Supply
logo: definitions/Shop/static/logo.svg
accent: "#0f766e"
roles:
  agent: Regional agent
