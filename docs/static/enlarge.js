"use strict";
// Each picture links to itself at its full size.
addEventListener("DOMContentLoaded", () => {
  for (const picture of document.querySelectorAll("article img")) {
    const link = Object.assign(document.createElement("a"), { href: picture.src, title: "Enlarge" });
    picture.replaceWith(link);
    link.append(picture);
  }
});
