# The pieces of plots.

# From the palette of Okabe and Ito, which is safe for colour-blind readers.
plot_colours <- c(
  blue = "#0072B2", vermilion = "#D55E00", green = "#009E73", orange = "#E69F00",
  purple = "#CC79A7", sky = "#56B4E9", black = "#000000"
)

# Calls a graphics function with the defaults that the user's arguments leave.
# Returns the arguments, so that a legend can follow them.
draw <- function(fun, defaults, ...) {
  given <- list(...)
  arguments <- c(defaults[!names(defaults) %in% setdiff(names(given), "")], given)
  do.call(fun, arguments)
  invisible(arguments)
}

# Long names lose their middle, since they often differ at either end.
shorten <- function(names, most = 27L) {
  names <- as_text(names)
  long <- nchar(names) > most
  half <- (most - 3L) %/% 2L
  names[long] <- paste0(
    substr(names[long], 1L, half), "...",
    substring(names[long], nchar(names[long]) - half + 1L)
  )
  names
}

# The size at which names fit beside a plot, and the margin they then need, in
# lines. `side` is 1 for the bottom and 2 for the left.
fit_labels <- function(labels, side) {
  figure <- graphics::par("fin")[c(2L, 1L)]
  widest <- max(graphics::strwidth(labels, "inches"))
  line <- graphics::par("csi")
  cex <- min(1, 0.4 * figure[side] / widest, 0.55 * figure[3L - side] / line / length(labels))
  list(cex = cex, lines = cex * widest / line + 1.2)
}

# Limits that leave the top of a plot free for a legend.
with_headroom <- function(values, share = 0.25) {
  limits <- range(values)
  limits + c(0, share * diff(limits))
}

whole_breaks <- function(values) {
  breaks <- pretty(values)
  breaks[breaks == round(breaks)]
}
