#' @export
print.scca_classical <- function(x, ...) {
  NextMethod()
  print_reading(x[["data"]])
  if (!is.null(x$selected)) print_selected(x$selected)
  if (!is.null(x$caution)) print_text(x$caution)
  invisible(x)
}
