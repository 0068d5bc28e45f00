description: The built-in RPC methods, and the pages on which to browse and try all of them.
sections:
  festi_api: { caption: API }
routes:
  - { path: /festi/api/, httpMethods: GET, method: onDisplayMethods }
  - { path: /festi/api/methods/:name/, httpMethods: GET, method: onDisplayMethod }
  - { path: /festi/api/methods/:name/, httpMethods: POST, method: tryMethod }
menu:
  - { caption: API, icon: plug, url: /festi/api/ }
