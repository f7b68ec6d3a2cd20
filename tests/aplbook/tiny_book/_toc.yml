format: jb-book
root: book/index
parts:
  - caption: Chapters
    numbered: 1
    chapters:
      - file: book/01_rings
      - file: book/02_notes
  - caption: Appendix
    chapters:
      - file: book/bibliography
