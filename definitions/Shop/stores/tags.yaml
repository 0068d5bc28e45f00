permission: catalogue
defaultOrderField: name
actions: [list, insert, batchInsert, grideditor, remove]
