- id: muster-scope-check
  name: Muster scope check
  description: Refuses staged paths outside the open task's scope, and warns about secrets.
  entry: muster scope-check
  language: node
  pass_filenames: false
  always_run: true
  verbose: true
