# tools/site.R builds the site, and turns the pages of docs/ named here into articles.
destination: .build/site

template:
  bootstrap: 5
  includes:
    # Pandoc gives a long table's columns equal widths, whatever they hold.
    in_header: <style>col { width:auto !important; }</style>

news:
  cran_dates: false

reference:
  - title: How are my tables related?
    desc: Start here. These functions take real studies as they come.
    contents:
      - matches("^scca(_tables)?$")
  - title: Does a relation go with an outcome, differ between groups, or hold in new samples?
    contents:
      - matches("^scca_(outcomes|difference|replicate)$")
  - title: What does the result show?
    desc: Summarise a result, plot it, turn it into a data frame, or score new samples.
    contents:
      - matches("[.]scca_(analysis|outcomes|differ|replic|tables)")
  - title: What does an argument, a warning or a term mean?
    contents:
      - starts_with("sccatest-")
  - title: What does the published method say?
    desc: >
      The one-step test of McKeague and Zhang, and the tests that it is compared with. They need
      complete data on independent samples.
    contents:
      - sccatest
      - matches("^scca_(path|permtest|classical)$")
      - matches("[.]sccatest$")
      - matches("^plot[.]scca_(path|permtest)$")
  - title: Which variables does the search select?
    contents:
      - matches("^scca_(search|submodularity)$")
      - pillai_trace
      - matches("plot[.]scca_(search|submodularity)$")
  - title: How many samples do I need?
    contents:
      - matches("^scca_(power|simulate)$")
      - plot.scca_power
  - title: What data can I try it on?
    contents:
      - scca_example
      - gbm_data

articles:
  - title: Worked examples
    navbar: Worked examples
    contents:
      - -starts_with("docs-")
  - title: How it works, and how well
    navbar: How it works, and how well
    contents:
      - docs-method
      - docs-validation
      - docs-validation-sccatest
      - docs-diagnostics
  - title: Large studies
    navbar: Large studies
    contents:
      - docs-performance
      - docs-clusters
      - docs-platforms
