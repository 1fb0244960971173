//! How a stored type stands for a live one.
//!
//! The conversions name every field and variant of the live type. So a change to that stops the build
//! here, and no format follows it unseen. Then either write the conversion by hand and keep the stored
//! type, or add to the stored type a field with a default for the files that lack it.

use std::collections::BTreeMap;

/// What a file holds in the place of `Live`.
pub trait Form<Live> {
    fn of(live: &Live) -> Self;
    fn read(self) -> Live;
}

/// Declares a stored type, with its conversions for a live type that has the same names.
macro_rules! form {
    ($(
        $(#[$attribute:meta])*
        $visibility:vis struct $name:ident for $module:ident::$live:ident {
            $($(#[$of_field:meta])* $field:ident: $kind:ty,)*
        }
    )+) => {$(
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$attribute])*
        $visibility struct $name {
            $($(#[$of_field])* $field: $kind,)*
        }

        impl Form<$module::$live> for $name {
            fn of($module::$live { $($field),* }: &$module::$live) -> Self {
                Self { $($field: Form::of($field)),* }
            }

            fn read(self) -> $module::$live {
                $module::$live { $($field: self.$field.read()),* }
            }
        }
    )+};
    ($(
        $(#[$attribute:meta])*
        enum $name:ident for $module:ident::$live:ident {
            $($(#[$of_variant:meta])* $variant:ident $({ $($field:ident: $kind:ty),* })?,)*
        }
    )+) => {$(
        #[derive(serde::Serialize, serde::Deserialize)]
        $(#[$attribute])*
        enum $name {
            $($(#[$of_variant])* $variant $({ $($field: $kind),* })?,)*
        }

        impl Form<$module::$live> for $name {
            fn of(live: &$module::$live) -> Self {
                match live {$(
                    $module::$live::$variant $({ $($field),* })? =>
                        Self::$variant $({ $($field: Form::of($field)),* })?,
                )*}
            }

            fn read(self) -> $module::$live {
                match self {$(
                    Self::$variant $({ $($field),* })? =>
                        $module::$live::$variant $({ $($field: $field.read()),* })?,
                )*}
            }
        }
    )+};
}
pub(super) use form;

macro_rules! as_they_are {
    ($($plain:ty),*) => {$(
        impl Form<$plain> for $plain {
            fn of(live: &Self) -> Self {
                live.to_owned()
            }

            fn read(self) -> Self {
                self
            }
        }
    )*};
}
as_they_are!(bool, u16, u32, u64, usize, f64, String);
as_they_are!([usize; 2], [f64; 2], (u64, u32));

impl<Live, Stored: Form<Live>> Form<Option<Live>> for Option<Stored> {
    fn of(live: &Option<Live>) -> Self {
        live.as_ref().map(Stored::of)
    }

    fn read(self) -> Option<Live> {
        self.map(Stored::read)
    }
}

impl<Live, Stored: Form<Live>> Form<Vec<Live>> for Vec<Stored> {
    fn of(live: &Vec<Live>) -> Self {
        live.iter().map(Stored::of).collect()
    }

    fn read(self) -> Vec<Live> {
        self.into_iter().map(Stored::read).collect()
    }
}

/// Counts of things.
impl<Live: Ord, Stored: Form<Live> + Ord> Form<BTreeMap<Live, u64>> for BTreeMap<Stored, u64> {
    fn of(live: &BTreeMap<Live, u64>) -> Self {
        let entry = |(key, count): (&Live, &u64)| (Stored::of(key), *count);
        live.iter().map(entry).collect()
    }

    fn read(self) -> BTreeMap<Live, u64> {
        let entry = |(key, count): (Stored, u64)| (key.read(), count);
        self.into_iter().map(entry).collect()
    }
}
