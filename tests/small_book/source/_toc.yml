format: jb-book
root: book/index
chapters:
  - file: book/01-sample
  - file: book/09-coursework
  - file: book/my-work
  - file: book/a-facts
