# Work that would exhaust memory or patience is refused before it starts.

limit_option <- function(name, default) {
  value <- getOption(name, default)
  if (!identical(value, Inf)) check_nonnegative(value, paste0("options(", name, ")"))
  value
}

memory_limit <- function() limit_option("sccatest.max_memory", 8e9)

check_memory <- function(bytes, what, remedy) {
  limit <- memory_limit()
  if (bytes > limit) {
    gigabytes <- function(size) paste(big(signif(size / 1e9, 3L)), "GB")
    abort(
      paste0(
        what, " needs about ", gigabytes(bytes), " of memory, above the limit of ",
        gigabytes(limit), "."
      ),
      paste0(remedy, ", or raise `options(sccatest.max_memory = )`, in bytes.")
    )
  }
}

check_subsets <- function(count, what, remedy, option, default) {
  limit <- limit_option(option, default)
  if (count > limit) {
    abort(
      paste0(
        what, " would score ", if (is.finite(count)) big(count) else "over 1e+308",
        " subsets, above the limit of ", big(limit), "."
      ),
      paste0(remedy, ", or raise `options(", option, " = )`.")
    )
  }
}
