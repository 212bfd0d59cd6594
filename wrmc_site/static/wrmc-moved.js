// Generated from web/entries/moved.ts by "python tasks.py bundle". Do not edit.
"use strict";(()=>{var o=JSON.parse(document.currentScript?.dataset.moved??"{}"),s=new Map(Object.entries(o));function e(){let[t,n]=s.get(location.hash.slice(1))??[];t&&location.replace(`${t}${location.search}#${n}`)}addEventListener("hashchange",e);e();})();
