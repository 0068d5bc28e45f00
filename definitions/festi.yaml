name: Bean Supply
roles:
  agent: Regional agent
