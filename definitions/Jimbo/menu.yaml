- caption: Access
  icon: shield
  items:
    - { store: festi_accounts }
    - { store: festi_roles }
    - { caption: Permissions, url: /festi/permissions/ }
    - { store: festi_personal_grants }
    - { store: festi_tokens }
- caption: System
  icon: settings
  items:
    - { store: festi_settings }
    - { store: festi_audit_log }
    - { store: festi_plugins }
    - { store: festi_url_rules }
    - { store: festi_url_areas }
    - { store: festi_sections }
    - { store: festi_menus }
