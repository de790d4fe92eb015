# GeoDa's spatial neighbours. The first line is the count of regions, or "0 <count> <layer> <key>".
# In GAL each region then has a line with its number of neighbours, and one that lists them. In GWT
# each pair has a line, with its distance or weight.

long_spatial_header <- "\\h*[01]\\h+\\d+\\h+\\V+\\h[A-Za-z_]\\S*\\h*\\R\\s*"

is_gal <- function(source) {
  region <- "\\S+\\h+\\d+\\h*\\R"
  is_sound <- function() {
    tryCatch(is.list(gal_records(split_cells(source$bytes, " "))), sglig_error = function(e) FALSE)
  }
  # A count above an edge list starts in the same way as the older GAL.
  starts_like(source, paste0(long_spatial_header, region)) ||
    (starts_like(source, paste0("\\h*\\d+\\h*\\R\\h*", region)) && is_sound())
}

is_gwt <- function(source) {
  starts_like(source, paste0(long_spatial_header, "\\S+\\h+\\S+\\h+[-+.\\deE]+\\h*\\R"))
}

geoda_separator <- function(source) {
  sep <- list_separator(source, 2L)
  if (sep == "\t" && !source$is_sep_given) " " else sep
}

gwt_layout <- function(source) {
  sep <- geoda_separator(source)
  first <- cell_matrix(split_cells(source$bytes, sep, limit = 1L))
  is_pair <- length(first) == 3L && is_number_text(first[3L])
  list(skip = as.integer(source$header %||% !is_pair), header = FALSE, sep = sep)
}

gwt_edges <- function(sheet, columns, choice) {
  sheet[c("pairs", "score")] <- list(list(1:2), if (ncol(sheet$top) > 2L) 3L)
  edge_list_edges(sheet, columns, choice)
}

gal_edges <- function(source, columns, choice) {
  refuse_scores(choice, "GAL")
  rows <- split_cells(source$bytes, geoda_separator(source))
  list2env(c(rows$passed, header = 1L, data = length(rows$widths) - 1L), source$ledger)
  gal_records(rows)
}

gal_records <- function(rows) {
  widths <- rows$widths
  cells <- rows$text[rows$cells]
  first <- cumsum(widths) - widths + 1L
  as_count <- function(text) as.numeric(replace(text, !is_digits(text), NA))
  size <- as_count(cells[min(2L, widths[1L])])
  counts <- replace(as_count(cells[first + 1L]), widths != 2L, NA)
  refuse <- function(...) abort("`source` is read as GAL, but ", ..., ". It may be cut short.")
  if (is.na(size)) refuse("its first line does not give the number of regions")
  is_region <- logical(length(widths))
  row <- 2L
  while (row <= length(widths)) {
    if (is.na(counts[row])) refuse("row ", big_number(row), " is not a region and a count")
    if (counts[row] > 0 && !widths[row + 1L] %in% counts[row]) {
      refuse("region ", name_some(cells[first[row]]), " lacks its ", counts[row], " neighbours")
    }
    is_region[row] <- TRUE
    row <- row + 1L + (counts[row] > 0)
  }
  regions <- cells[first[is_region]]
  if (length(regions) != size || anyDuplicated(regions) > 0L) {
    refuse("it lists ", length(unique(regions)), " distinct regions, and not ", big_number(size))
  }
  neighbours <- cells[rep.int(c(FALSE, !is_region[-1L]), widths)]
  strays <- setdiff(neighbours, regions)
  if (length(strays) > 0L) refuse("these neighbours are not among its regions: ", name_some(strays))
  from <- rep.int(seq_along(regions), counts[is_region])
  new_edges(from, match(neighbours, regions), names = regions)
}
