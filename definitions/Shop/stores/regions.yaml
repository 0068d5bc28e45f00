permission: catalogue
actions: [list, info, insert, edit, remove]
