//! The syntax of the dmod language.
