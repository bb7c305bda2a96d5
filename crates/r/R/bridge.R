# Calls to the library. They run on its threads, while R's shows progress and answers Ctrl-C.

# Gives the value of one of the library's calls. An argument that is NULL is not given.
call_library <- function(name, arguments, verbose = FALSE) {
  arguments[["threads"]] <- allowed_threads(arguments[["threads"]])
  task <- .Call(c_start, name, Map(plain_argument, arguments, names(arguments)), display(verbose))
  on.exit({
    last <- .Call(c_cancel, task)
    show_text(last$show)
    if (!is.null(last$error) && !is.null(arguments[["out"]])) message(last$error$text)
  })
  repeat {
    news <- .Call(c_poll, task)
    show_text(news$show)
    for (doubt in news$warnings) warning(as_condition(doubt, "warning"))
    if (news$done) break
  }
  if (!is.null(news$error)) stop(as_condition(news$error, "error"))
  news$value
}

# Keeps to the limits that R has on cores. The library checks what is left.
allowed_threads <- function(threads) {
  is_checked <- !tolower(Sys.getenv("_R_CHECK_LIMIT_CORES_")) %in% c("", "false")
  limits <- c(strtoi(Sys.getenv("OMP_THREAD_LIMIT"), 10), if (is_checked) 2)
  limit <- min(limits[which(limits > 0)], Inf)
  if (is.null(threads)) threads <- getOption("mc.cores")
  is_beyond <- is.null(threads) || (is.numeric(threads) && isTRUE(threads < 0 | threads > limit))
  if (is.finite(limit) && is_beyond) limit else threads
}

# The seed that is given, or else one from R's generator.
seed_or_drawn <- function(seed) {
  if (is.null(seed)) sample.int(.Machine$integer.max, 1) else seed
}

# Runs an analysis. Where the library has no other seed for it, it takes one from R's generator.
analyse <- function(name, arguments, verbose) {
  drawn <- if (is.null(arguments[["seed"]])) seed_or_drawn(NULL)
  call_library(name, c(arguments, list(drawn_seed = drawn)), verbose)
}

display <- function(verbose) {
  if (!isTRUE(verbose) && !isFALSE(verbose)) refuse("`verbose` must be TRUE or FALSE")
  if (!verbose) "quiet" else if (interactive() || isatty(stderr())) "bar" else "lines"
}

show_text <- function(text) {
  if (nzchar(text)) message(text, appendLF = FALSE)
}

# From a message with a `kind` and a `text`. The `type` is "warning" or "error".
as_condition <- function(said, type) {
  classes <- c(paste0("pfgraph_", c(chartr("-", "_", said$kind), type)), type, "condition")
  structure(list(message = said$text, call = NULL, kind = said$kind), class = classes)
}

refuse <- function(...) {
  stop(as_condition(list(kind = "settings", text = paste0(...)), "error"))
}

plain_argument <- function(value, name) {
  if (name == "data" && is.list(value)) {
    return(value)
  }
  if (name == "tables") {
    return(lapply(value, plain_argument, "data"))
  }
  if (name == "annotate" && has_named_elements(value)) {
    return(categories_by_name(value))
  }
  plain_value(if (name == "known") known_argument(value) else value, name)
}

path_arguments <- c("data", "out", "like", "annotate", "known", "path", "shards", "figure", "truth")

plain_value <- function(value, name) {
  if (is.factor(value)) value <- as.character(value)
  if (is.character(value) && name %in% path_arguments) value <- path.expand(value)
  in_utf8(value)
}

has_named_elements <- function(value) {
  !is.null(names(value)) && (is.atomic(value) || is.list(value))
}

categories_by_name <- function(value) {
  if (is.data.frame(value)) {
    if (ncol(value) != 2) refuse("`annotate` must have two columns: the variables' names and their categories")
    value <- structure(as.character(value[[2]]), names = as.character(value[[1]]))
  }
  in_utf8(structure(lapply(seq_along(value), function(j) cell_as_text(value[[j]])), names = names(value)))
}

# Text that is UTF-8 already stays as it is, in any locale. A byte that has no meaning is spelt out, as <e9>.
in_utf8 <- function(value) {
  if (is.list(value)) {
    value <- lapply(value, in_utf8)
    return(if (is.null(names(value))) value else structure(value, names = in_utf8(names(value))))
  }
  if (!is.character(value)) {
    return(value)
  }
  value <- as.vector(value)
  other <- Encoding(value) == "latin1" | !validUTF8(value)
  value[other] <- iconv(enc2utf8(value[other]), "UTF-8", "UTF-8", sub = "byte")
  value
}
