# The browsers that `aplbook pdf` looks for, in this order.
places:
  # On the PATH
  - google-chrome
  - google-chrome-stable
  - chrome
  - chromium
  - chromium-browser
  - microsoft-edge
  - microsoft-edge-stable
  - msedge
  # macOS
  - /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
  - /Applications/Chromium.app/Contents/MacOS/Chromium
  - /Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge
  - ${HOME}/Applications/Google Chrome.app/Contents/MacOS/Google Chrome
  - ${HOME}/Applications/Chromium.app/Contents/MacOS/Chromium
  - ${HOME}/Applications/Microsoft Edge.app/Contents/MacOS/Microsoft Edge
  # Windows
  - ${PROGRAMFILES}/Google/Chrome/Application/chrome.exe
  - ${PROGRAMFILES(X86)}/Google/Chrome/Application/chrome.exe
  - ${LOCALAPPDATA}/Google/Chrome/Application/chrome.exe
  - ${PROGRAMFILES}/Chromium/Application/chrome.exe
  - ${LOCALAPPDATA}/Chromium/Application/chrome.exe
  - ${PROGRAMFILES(X86)}/Microsoft/Edge/Application/msedge.exe
  - ${PROGRAMFILES}/Microsoft/Edge/Application/msedge.exe

# How any of them is started.
options:
  - --headless
  - --disable-gpu
  - --no-first-run
  - --use-mock-keychain # or macOS may ask for a password
  - --disable-background-networking
  - --disable-component-update
  - --host-resolver-rules=MAP * ~NOTFOUND # the book needs no network
  - --no-pdf-header-footer
  - --generate-pdf-document-outline
  - --virtual-time-budget=60000 # lets MathJax finish; the browser skips any idle time
