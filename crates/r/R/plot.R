# The network, laid out as in the report.

edge_colours <- c(positive = "#0072b2", negative = "#d03a1b")

plot.pfgraph <- function(x, labels = NULL, legend = TRUE, ..., layout = NULL, maximum = NULL) {
  signs <- c(edge_colours, if (!is.null(x$level_effects)) c("no sign" = "#6b4c9a"))
  draw(drawing_of(x), signs, labels, legend, ..., layout = layout, maximum = maximum)
}

plot.pfgraph_comparison <- function(x, labels = NULL, legend = TRUE, ...) {
  signs <- structure(c("#00795a", "#c2569b"), names = paste(c("higher in", "lower in"), names(x$groups)[2]))
  if (length(x$groups) > 2) signs <- c("differs between groups" = "#00795a")
  draw(drawing_of(x), signs, labels, legend, ...)
}

drawing_of <- function(results, ...) {
  c(call_on(results, "drawing", ...), list(variables = results$variables))
}

# The places of the `nodes` under a `layout`, within the unit square.
placed <- function(nodes, layout, variables) {
  if (is.null(layout) || identical(layout, "spring")) {
    return(nodes)
  }
  if (identical(layout, "circle")) {
    angles <- 2 * pi * (rank(match(nodes$variable, variables)) - 1) / nrow(nodes)
    return(replace(nodes, c("x", "y"), list((1 + sin(angles)) / 2, (1 + cos(angles)) / 2)))
  }
  places <- given_places(layout, nodes$variable, variables)
  if (any(places < 0 | places > 1)) {
    places <- sweep(places, 2, apply(places, 2, min))
    places <- places / max(places, .Machine$double.eps)
  }
  replace(nodes, c("x", "y"), list(unname(places[, 1]), unname(places[, 2])))
}

given_places <- function(layout, drawn, variables) {
  layout <- as.matrix(layout)
  if (!is.numeric(layout) || ncol(layout) != 2 || !all(is.finite(layout))) {
    refuse("`layout` must be \"spring\", \"circle\", or a matrix of numbers with two columns")
  }
  if (is.null(rownames(layout)) && nrow(layout) == length(variables)) rownames(layout) <- variables
  lacking <- setdiff(drawn, rownames(layout))
  if (length(lacking) > 0) refuse("`layout` needs a row for each variable, and has none for \"", lacking[1], "\"")
  layout[drawn, , drop = FALSE]
}

# The widths of edges. One whose size is the `maximum` has the full width, and a stronger one is wider still.
edge_widths <- function(weights, maximum) {
  if (is.null(maximum)) maximum <- max(abs(weights), .Machine$double.eps)
  if (!is.numeric(maximum) || !isTRUE(maximum > 0)) refuse("`maximum` must be a positive number")
  0.5 + 4 * abs(weights) / maximum
}

# `signs` has the colours of positive, negative and unsigned edges, in turn, named by the legend's words.
draw <- function(drawing, signs, labels, legend, ..., layout = NULL, maximum = NULL, directed = FALSE) {
  nodes <- placed(list2DF(drawing$nodes), layout, drawing$variables)
  from <- drawing$edges$from + 1
  to <- drawing$edges$to + 1
  widths <- edge_widths(drawing$edges$weight, maximum)
  categories <- sort(unique(nodes$category))
  place <- seq_along(categories) - 1
  fills <- unname(grDevices::palette.colors(8, "Okabe-Ito"))[(place + 1) %% 8 + 1]
  shapes <- 21 + (place %/% 8) %% 5
  own <- match(nodes$category, categories, nomatch = length(categories) + 1)

  before <- graphics::par(mar = c(1, 1, 2.5, 1), xpd = NA)
  on.exit(graphics::par(before))
  graphics::plot.new()
  graphics::plot.window(c(0, if (legend) 1.25 else 1), c(0, 1), asp = 1)
  (if (directed) draw_arrows else graphics::segments)(
    nodes$x[from], nodes$y[from], nodes$x[to], nodes$y[to],
    col = signs[drawing$edges$kind + 1], lwd = widths
  )
  graphics::points(
    nodes$x, nodes$y,
    pch = c(shapes, 21)[own], bg = c(fills, "#e4e4e4")[own], col = "#444444",
    cex = min(1.8, max(0.4, 11 / sqrt(nrow(nodes))))
  )
  if (is.null(labels)) labels <- nrow(nodes) <= 60
  if (labels && nrow(nodes) > 0) graphics::text(nodes$x, nodes$y, nodes$variable, pos = 3, cex = 0.75)
  if (legend) {
    blank <- rep(NA, length(signs))
    graphics::legend(
      "topright", c(names(signs), categories),
      col = c(signs, rep("#444444", length(categories))), lwd = c(rep(2, length(signs)), NA * shapes),
      pch = c(blank, shapes), pt.bg = c(blank, fills), pt.lwd = 1, bty = "n", cex = 0.8
    )
  }
  graphics::title(...)
  invisible(matrix(c(nodes$x, nodes$y), ncol = 2, dimnames = list(nodes$variable, c("x", "y"))))
}

# Each arrow lies a little to its right, so that it does not cover the one that runs back. A loop hangs below its
# variable.
draw_arrows <- function(x0, y0, x1, y1, col, lwd) {
  gap <- 0.022
  start <- complex(real = x0, imaginary = y0)
  end <- complex(real = x1, imaginary = y1)
  is_loop <- start == end
  heading <- (end - start) / Mod(end - start)
  start <- start + gap * heading * (1 - 0.3i)
  end <- end - gap * heading * (1 + 0.3i)
  for (at in which(!is_loop)) {
    graphics::arrows(Re(start[at]), Im(start[at]), Re(end[at]), Im(end[at]), 0.09, 20, col = col[at], lwd = lwd[at])
  }
  circle <- gap * exp(2i * pi * seq(0, 1, length.out = 40))
  for (at in which(is_loop)) {
    graphics::lines(x0[at] + Re(circle), y0[at] - gap + Im(circle), col = col[at], lwd = lwd[at])
  }
}

# A matrix in which two that differ are dark. The largest comes first.
plot.pfgraph_differences <- function(x, ...) {
  values <- structure(c(x$first_value, x$second_value), names = c(x$first, x$second))
  items <- names(sort(values[!duplicated(names(values))], decreasing = TRUE))
  places <- cbind(match(x$first, items), match(x$second, items))
  cells <- matrix(NA, length(items), length(items))
  cells[rbind(places, places[, 2:1])] <- x$different
  size <- min(0.8, 22 / length(items))
  margin <- 1.5 + 0.45 * size * max(nchar(items))
  before <- graphics::par(mar = c(min(margin, 12), min(margin, 12), 2.5, 1))
  on.exit(graphics::par(before))
  along <- seq_along(items)
  graphics::image(
    along, along, cells[, rev(along)],
    zlim = 0:1, col = c("#dfe3e8", "#35506b"), axes = FALSE, xlab = "", ylab = ""
  )
  graphics::axis(1, along, items, las = 2, tick = FALSE, cex.axis = size)
  graphics::axis(2, rev(along), items, las = 2, tick = FALSE, cex.axis = size)
  graphics::title(...)
  invisible(x)
}
