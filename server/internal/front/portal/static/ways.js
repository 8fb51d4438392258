// Passkeys, and sending a form once single sign-on has confirmed it in another tab.
"use strict";

async function askForPasskey(creation) {
  if (creation) {
    const publicKey = PublicKeyCredential.parseCreationOptionsFromJSON(JSON.parse(creation));
    return navigator.credentials.create({ publicKey });
  }
  const reply = await fetch("/portal/passkey-request");
  const publicKey = PublicKeyCredential.parseRequestOptionsFromJSON(await reply.json());
  return navigator.credentials.get({ publicKey });
}

const troubles = {
  NotAllowedError: "No passkey was given. Try again, or choose another way.",
  InvalidStateError: "This device already has a passkey for your account.",
  SecurityError: "Passkeys work only at the server's own address, which this is not.",
};

function offerPasskey(button) {
  const news = document.getElementById("passkey-news");
  const response = button.form.elements._passkey;
  button.hidden = false;
  news.textContent = "";
  // After Back, a response that has been used must not be sent again.
  addEventListener("pageshow", () => (response.value = ""));
  button.addEventListener("click", async () => {
    try {
      response.value = JSON.stringify(await askForPasskey(button.dataset.creation));
      button.form.submit();
    } catch (error) {
      news.className = "problem";
      news.textContent = troubles[error.name] ?? `The passkey could not be used: ${error.message}`;
    }
  });
  // With no other button, Enter in a box would send the form without a passkey.
  button.form.addEventListener("submit", (event) => {
    if (!event.submitter) {
      event.preventDefault();
      button.click();
    }
  });
}

const passkey = document.getElementById("passkey");
if (passkey && window.PublicKeyCredential?.parseRequestOptionsFromJSON) {
  offerPasskey(passkey);
}

// Only the form whose link was pressed last is sent, however many are open.
const tabs = new BroadcastChannel("confirming");
let waiting = null;
document.getElementById("confirm")?.addEventListener("click", (event) => {
  tabs.postMessage("asked");
  waiting = event.target.closest("form");
});
tabs.addEventListener("message", ({ data }) => {
  if (data === "confirmed" && waiting) {
    tabs.postMessage("sent");
    waiting.submit();
  } else if (data === "sent" && document.body.dataset.confirmed) {
    window.close();
  }
  waiting = null;
});
if (document.body.dataset.confirmed) {
  tabs.postMessage("confirmed");
}
