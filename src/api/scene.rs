//! What a scene says of itself.

use crate::display_list::Drawing;
use crate::scene::Scene;
use std::time::Duration;

impl Scene {
    /// Its width and height, in its own units.
    ///
    /// ```
    /// # use std::time::Duration;
    /// let scene = glowtube::Scene::parse(r#"Scene(
    ///     size: (64, 48), duration: 2, tubes: [Tube(base: "scope")],
    ///     items: [Text(at: (9, 9), text: "猫")],
    /// )"#)?;
    /// assert_eq!(scene.size(), (64, 48));
    /// assert_eq!(scene.duration(), Some(Duration::from_secs(2)));
    /// assert_eq!(scene.tubes()[0].get("phosphor")?, "\"P31\"");
    /// assert!(scene.take_warnings()[0].contains('猫'));
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    #[must_use]
    pub fn size(&self) -> (usize, usize) {
        let size = Drawing::size(self);
        (size.width, size.height)
    }

    /// How long it plays for, if it says. See [`size`](Self::size) for an example.
    #[must_use]
    pub fn duration(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(Drawing::duration(self)?.0).ok()
    }

    /// What its author should be told, each thing once. See [`size`](Self::size) for an example.
    ///
    /// Those that arise while it plays come from [`Crt::take_warnings`](super::Crt::take_warnings).
    pub fn take_warnings(&self) -> Vec<String> {
        Drawing::take_warnings(self)
    }
}
