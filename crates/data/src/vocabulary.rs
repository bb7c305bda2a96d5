//! What a name says about the numbers under it.

/// The last word of an identifier's name.
const IDENTIFIER_ENDS: &str =
    "id ids accession barcode taxid geneid entrezid entrezgene uuid timestamp datetime";

/// What a column of names is called, perhaps with one of [`NUMBERINGS`].
const NAMED_THINGS: &str = "sample subject participant respondent patient person case record observation obs \
    individual animal specimen name gene probe probeset feature protein peptide metabolite compound otu asv \
    taxon taxa taxonomy species entrez symbol ticker variable item code";
const NUMBERINGS: &str = "no nr num number code name names index key";

/// What a column of units is called, and hardly anything else.
const UNITS: &str = "subject subj participant respondent pid sid uid";

/// These may also name an item or a count, unless a numbering follows them.
const POSSIBLE_UNITS: &str = "patient pat person pers sub individual animal mouse rat donor twin pair couple dyad pupil \
    student teacher school classroom class site centre center clinic hospital ward firm company ticker household hh family \
    fam cluster village country region plot litter cage team user worker employee customer store";

/// These name what an experiment sets or steps through, whose values repeat as evenly as identifiers do.
const DESIGN_VARIABLES: &str = "time t hour minute second session wave visit trial block beep scan dose age level \
    temperature concentration x y z";

/// A diary or a panel calls its times by these, perhaps with a numbering.
const OCCASIONS: &str = "beep prompt ping signal occasion wave visit session period day week time timepoint date datetime \
    timestamp";

/// Words in the names of annotation columns. One of the first kind, and only words of either kind, make one.
const ANNOTATION: &str = "start end stop length len width size position pos bp chr chrom chromosome strand tss \
    coordinate gc exons exon score peptides psms coverage weight mw mass kda mz rt retention charge pi pep \
    pvalue pval p padj fdr qvalue qval q logfc log2fc fc fold basemean aveexpr logcpm lfcse stat tstat \
    intensity ibaq count counts total sum mean average avg median sd stdev variance var cv min max rank index \
    entrez taxid confidence probability identity evalue bitscore aas z";
const ANNOTATION_FILLERS: &str = "gene genes transcript tx cds protein proteins feature probe peak sequence seq \
    mol k da molecular unique razor number of num n no effective eff content percent pct value val adj adjusted \
    log2 log10 log change time m ms msms calc row overall site max min distance to dist aa reads read base exonic";

/// Rows that count reads which belong to no gene, in HTSeq, STAR and HUMAnN.
const COUNTERS: &str = "no_feature ambiguous too_low_aqual not_aligned alignment_not_unique n_unmapped \
    n_multimapping n_nofeature n_ambiguous unmapped unintegrated ungrouped";

const SUMMARIES: &str = "total totals subtotal sum sums mean means average averages avg median summe gesamt \
    mittelwert moyenne colsums colmeans";
const SUMMARY_FILLERS: &str = "grand sub overall column col row all of the reads counts count mapped";

/// These may also be a state, a person or a trait.
const STATISTICS: &str = "m n sd s d std stdev stddev dev deviation deviations standard st se sem error var variance \
    min minimum max maximum range count valid missing obs observations sample size cv iqr skew skewness kurtosis \
    alpha α cronbach cronbachs omega ω reliability cr ave icc mdn 25 50 75";

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// The words of a name in lower case. It is split at punctuation, and where camel case rises.
pub(crate) fn words(name: &str) -> Vec<String> {
    let (mut words, mut last) = (vec![String::new()], ' ');
    for c in name.chars().take(200) {
        if !c.is_alphanumeric() || (c.is_uppercase() && !last.is_uppercase() && last.is_alphanumeric()) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| c.is_alphanumeric()) {
            word.extend(c.to_lowercase());
        }
        last = c;
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether any word of the name is in the list, whose words are set apart by spaces.
pub(crate) fn mentions(name: &str, list: &str) -> bool {
    words(name).iter().any(|word| has(list, word))
}

/// Whether the name has a word of `needed`, and otherwise only words of `allowed`.
fn consists_of(name: &str, needed: &str, allowed: &str) -> bool {
    let words = words(name);
    words.iter().any(|word| has(needed, word))
        && words.iter().all(|word| has(needed, word) || has(allowed, word))
}

/// Whether the name can only be that of an identifier or a date.
pub(crate) fn is_identifier(name: &str) -> bool {
    let words = words(name);
    match &words[..] {
        // A gene, and a scale of depression.
        [only] if only == "ids" => false,
        [only] if has("index row rowname rownames date", only) => true,
        [.., last] => has(IDENTIFIER_ENDS, last) || last == "date" || words == ["id", "ref"],
        [] => false,
    }
}

/// Whether the name would suit a column that names the rows.
pub(crate) fn may_name_rows(name: &str) -> bool {
    is_identifier(name) || consists_of(name, NAMED_THINGS, NUMBERINGS)
}

/// Says whether the name can only be that of identifiers of units.
pub(crate) fn names_units(name: &str) -> bool {
    let squeezed = words(name).concat();
    let mut numberings = NUMBERINGS.split(' ').chain(["id"]);
    let is_numbered = numberings.any(|numbering| {
        squeezed.strip_suffix(numbering).is_some_and(|thing| has(UNITS, thing) || has(POSSIBLE_UNITS, thing))
    });
    is_numbered
        || has(UNITS, &squeezed)
        || (words(name).last().is_some_and(|last| last == "id") && !is_time(name))
}

/// Says whether the name would suit a column of units.
pub(crate) fn may_name_units(name: &str) -> bool {
    is_one_of(name, POSSIBLE_UNITS)
}

/// Says whether the name, without its case and its punctuation, is one of a list of words.
pub(crate) fn is_one_of(name: &str, list: &str) -> bool {
    has(list, &words(name).concat())
}

pub(crate) fn is_design_variable(name: &str) -> bool {
    is_time(name) || mentions(name, DESIGN_VARIABLES)
}

/// Says whether the name can only be that of the times of a diary or a panel.
pub(crate) fn names_occasions(name: &str) -> bool {
    let squeezed = words(name).concat();
    let mut numberings = NUMBERINGS.split(' ').chain(["id", "var", ""]);
    numberings.any(|numbering| squeezed.strip_suffix(numbering).is_some_and(|thing| has(OCCASIONS, thing)))
}

pub(crate) fn is_time(name: &str) -> bool {
    mentions(name, "date day week month year period")
}

/// Whether the name is that of a column which describes genes, proteins or the like.
pub(crate) fn is_annotation(name: &str) -> bool {
    // A letter alone may well name a sample.
    let squeezed = name.to_lowercase().replace(['_', '.', ' ', '-'], "");
    is_identifier(name)
        || (name.len() > 1
            && (consists_of(name, ANNOTATION, ANNOTATION_FILLERS) || has(ANNOTATION, &squeezed)))
}

pub(crate) fn is_counter(name: &str) -> bool {
    (name.starts_with("__") && !name.ends_with("__")) || has(COUNTERS, &name.to_lowercase())
}

/// Whether the label can only be that of a total or a mean.
pub(crate) fn is_summary(label: &str) -> bool {
    // This runs on every row, and most labels have a digit.
    !label.bytes().any(|byte| byte.is_ascii_digit())
        && (consists_of(label, SUMMARIES, SUMMARY_FILLERS) || words(label) == ["library", "size"])
}

/// Whether the label may be that of a summary statistic.
pub(crate) fn may_be_statistic(label: &str) -> bool {
    is_summary(label) || (consists_of(label, STATISTICS, "of") && label.parse::<f64>().is_err())
}

/// The name with each run of digits as `0`, so that the names of a series agree.
pub(crate) fn shape(name: &str) -> String {
    let mut shape: Vec<char> = name.chars().map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
    shape.dedup_by(|a, b| *a == '0' && *b == '0');
    shape.into_iter().collect()
}

pub(crate) fn has_digit(name: &str) -> bool {
    name.bytes().any(|byte| byte.is_ascii_digit())
}
