# Tables on their way in: data frames and matrices, sparse or not, as the columns that the library reads.

# A path as it is. Anything else is a list of its `columns`, their `names` and those of its `rows`.
as_table <- function(data) {
  if (is.character(data) && length(data) == 1) {
    return(data)
  }
  if (inherits(data, "sparseMatrix")) {
    return(sparse_table(data))
  }
  if (inherits(data, "Matrix")) data <- as.matrix(data)
  if (!is.data.frame(data) && !is.matrix(data)) {
    refuse("`data` must be a data frame, a matrix or a path, not an object of class ", class(data)[1])
  }
  columns <- flat_columns(data)
  rows <- if (is.matrix(data)) rownames(data) else attr(data, "row.names")
  list(
    names = in_utf8(names(columns)),
    rows = if (is.character(rows)) in_utf8(rows),
    columns = lapply(seq_along(columns), function(j) as_column(columns[[j]], c(names(columns)[j], j)[1]))
  )
}

# Such a matrix stays sparse until the library has chosen among its columns.
sparse_table <- function(data) {
  for (form in c("dMatrix", "generalMatrix", "CsparseMatrix")) data <- methods::as(data, form)
  list(
    names = in_utf8(colnames(data)),
    rows = in_utf8(rownames(data)),
    columns = list(),
    sparse = list(length = nrow(data), starts = data@p, places = data@i, entries = data@x, rows = FALSE)
  )
}

# The number of its columns, with those of a sparse matrix.
table_width <- function(table) {
  length(table$columns) + if (is.null(table$sparse)) 0 else length(table$sparse$starts) - 1
}

table_height <- function(table) {
  if (!is.null(table$sparse)) {
    return(table$sparse$length)
  }
  first <- if (length(table$columns) > 0) table$columns[[1]]
  length(if (is.list(first)) first[[1]] else first)
}

# Whether some texts are names of its columns, and not a value for each row.
names_columns <- function(texts, table) {
  length(texts) != table_height(table) && is.character(texts) && all(texts %in% table$names)
}

# The table with a last column of the `values` of an `argument`, under this `name` or one like it.
with_column <- function(table, name, values, argument) {
  if (length(values) != table_height(table)) {
    refuse("`", argument, "` has ", length(values), " values, and needs one for each of ", table_height(table), " rows")
  }
  if (is.null(table$names)) table$names <- paste0("V", seq_len(table_width(table)))
  table$columns <- c(table$columns, list(as_column(values, argument)))
  table$names <- c(table$names, make.unique(c(table$names, name))[table_width(table)])
  table
}

# A column of a data frame can itself be a matrix or a data frame, as scale() leaves it.
flat_columns <- function(data) {
  if (is.matrix(data)) {
    cells <- unclass(data)
    return(structure(lapply(seq_len(ncol(cells)), function(j) cells[, j]), names = colnames(cells)))
  }
  pieces <- lapply(unclass(data), function(column) {
    if (!is.matrix(column) && !is.data.frame(column)) {
      return(list(column))
    }
    if (ncol(column) == 1) unname(flat_columns(column)) else flat_columns(column)
  })
  c(list(), unlist(pieces, recursive = FALSE))
}

# Numbers, texts, or codes with their levels.
as_column <- function(column, name) {
  if (is.factor(column)) {
    codes <- as.integer(column)
    codes[codes %in% which(is.na(levels(column)))] <- NA
    return(list(codes = codes - 1, levels = in_utf8(as.character(levels(column))), ordered = is.ordered(column)))
  }
  if (inherits(column, c("Date", "POSIXt"))) {
    return(format(column))
  }
  if (is.list(column)) column <- vapply(column, cell_as_text, "")
  if (is.character(column)) in_utf8(column) else as_numbers(column, name)
}

cell_as_text <- function(cell) {
  if (is.null(cell)) {
    return(NA_character_)
  }
  if (is.atomic(cell) && length(cell) == 1) as.character(cell) else paste0("<", class(cell)[1], ">")
}

as_numbers <- function(column, name) {
  if (!typeof(column) %in% c("double", "integer", "logical")) {
    refuse("the column \"", name, "\" is of type ", typeof(column), ", which has no place in a graph")
  }
  if (inherits(column, "integer64")) {
    if (!isNamespaceLoaded("bit64")) refuse("the column \"", name, "\" needs library(bit64) to be read")
    return(as.double(column))
  }
  as_declared(as.double(unclass(column)), attributes(column))
}

# A column that came from SPSS or Stata has labels for its values, and says which stand for missing.
as_declared <- function(numbers, declared) {
  numeric <- function(name) if (is.numeric(declared[[name]])) as.double(unclass(declared[[name]]))
  if (is.null(c(numeric("labels"), numeric("na_values"), numeric("na_range")))) {
    return(numbers)
  }
  list(
    values = numbers, labelled = numeric("labels"), labels = in_utf8(names(declared[["labels"]])),
    missing = numeric("na_values"), missing_range = numeric("na_range")
  )
}
