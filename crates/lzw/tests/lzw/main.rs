//! The four dialects against the shared properties, a slow model, odd real-world streams and weezl.

mod callers;
mod model;
mod properties;
mod tolerance;
mod weezl_agrees;
