description: The built-in RPC methods, and the page on which to browse and try all of them.
