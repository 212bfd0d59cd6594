# A page takes its place, and its number, from its file name.
format: jb-book
root: book/index
parts:
  - caption: The finite case
    chapters:
      - glob: book/0[1-3]-*
  - caption: The theory
    chapters:
      - glob: book/0[4-7]-*
  - caption: In practice
    chapters:
      - glob: book/08-*
      - glob: book/09-after-*
      - glob: book/1[0-9]-*
      - glob: book/09-coursework*
      - glob: book/workbench*
      - glob: book/my-work*
  - caption: Appendices
    chapters:
      - glob: book/[a-z]-*
      - file: book/bibliography
