//! Help with a name that is not known.

/// No more of a name is compared, as the cost is its length times that of all the others.
const LONGEST: usize = 100;

/// A suffix for the message: the nearest known name, if about two thirds of the letters agree.
pub fn suggestion<S: AsRef<str>>(name: &str, known: impl IntoIterator<Item = S>) -> String {
    let name: String = name.chars().take(LONGEST).collect();
    let distance = |candidate: &S| {
        strsim::damerau_levenshtein(&name.to_lowercase(), &candidate.as_ref().to_lowercase())
    };
    let nearest = known
        .into_iter()
        .min_by_key(distance)
        .filter(|nearest| distance(nearest) <= 1 + name.len() / 3);
    nearest.map_or_else(String::new, |nearest| {
        format!("; did you mean `{}`?", nearest.as_ref())
    })
}
